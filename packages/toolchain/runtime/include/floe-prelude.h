/* Comes before every source. Programs do arithmetic on a pthread_t, since Linux's is a number. */
#define __DEFINED_pthread_t
typedef unsigned long pthread_t;
