/* For programs that keep a time in a long, which here is half of a time_t. */
#pragma once
#include <time.h>

static __inline long __floe_long_time(long *now) { return *now = time(0); }
#define time(now) _Generic((now), long *: __floe_long_time, default: time)(now)

#define __FLOE_WIDENED(when) _Generic((when), long *: &(time_t){*(long *)(when)}, default: (when))
#define ctime(when) ctime(__FLOE_WIDENED(when))
#define gmtime(when) gmtime(__FLOE_WIDENED(when))
#define localtime(when) localtime(__FLOE_WIDENED(when))
