#pragma once
#include_next <time.h>

extern const struct __clockid __floe_since_start;
#define CLOCK_MONOTONIC_RAW CLOCK_MONOTONIC
#define CLOCK_MONOTONIC_COARSE CLOCK_MONOTONIC
#define CLOCK_REALTIME_COARSE CLOCK_REALTIME
#define CLOCK_PROCESS_CPUTIME_ID (&__floe_since_start)
#define CLOCK_THREAD_CPUTIME_ID (&__floe_since_start)

#undef CLOCKS_PER_SEC
#define CLOCKS_PER_SEC ((clock_t)1000000)
