#pragma once
#include_next <stdlib.h>

/* Linux's brings in uint, u_int64_t and the like. */
#if defined(_BSD_SOURCE) || defined(_GNU_SOURCE)
#include <sys/types.h>
#endif
