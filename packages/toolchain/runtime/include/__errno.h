/* The C library was built without threads, so errno is one symbol. The processor gives each thread its own. */
#pragma once
extern int errno;
#define errno errno
