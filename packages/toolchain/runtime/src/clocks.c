/* Sleeping, and the clocks of processor time, which all give the time since the start in Linux's units. */
#include <floe-parmacs.h>
#include <sys/resource.h>
#include <sys/times.h>
#include "queue.h"

#define MICROSECONDS_PER_TICK 10000

const struct __clockid {
  uint32_t id;
} __floe_since_start = {2};

static int64_t microseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

unsigned long __floe_microseconds(void) { return microseconds(); }
REPLACEABLE clock_t clock(void) { return microseconds(); }

REPLACEABLE clock_t times(struct tms *used) {
  clock_t ticks = microseconds() / MICROSECONDS_PER_TICK;
  if (used) *used = (struct tms){.tms_utime = ticks};
  return ticks;
}

REPLACEABLE int getrusage(int who, struct rusage *used) {
  int64_t now = microseconds();
  *used = (struct rusage){.ru_utime = {now / 1000000, now % 1000000}};
  return 0;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *request, struct timespec *left) {
  if (request->tv_sec < 0 || request->tv_nsec < 0 || request->tv_nsec >= 1000000000) return EINVAL;
  struct timespec deadline = {0};
  if (!(flags & TIMER_ABSTIME)) clock_gettime(clock, &deadline);
  deadline.tv_sec += request->tv_sec;
  deadline.tv_nsec += request->tv_nsec;
  struct wait wait = {WAIT_TIME, NULL, &deadline, clock};
  for (double left_ms; (left_ms = ms_until(wait)) > 0;) kernel_sleep(0, kernel_listen(0), left_ms, WAIT_TIME, NULL);
  return 0;
}
