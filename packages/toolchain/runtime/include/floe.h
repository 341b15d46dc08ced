/* What a C program can ask of Floe. Floe defines __FLOE__, so a portable program can test for it. */
#ifndef FLOE_H
#define FLOE_H

/* The result covers the time between these, or the whole run. Call both in the same thread. */
void floe_start_measuring(void);
void floe_stop_measuring(void);

/* The number of nodes, and the one that the caller runs on, from 0. */
int floe_nodes(void);
int floe_node(void);

#endif
