// Reading the host's clocks, and waiting.
#include "../system.h"
#include <errno.h>
#include <sys/time.h>

enum { MILLION = 1000000, BILLION = 1000000000 };

// Which of the system's three each clockid_t is.
static const char SOURCES[] = {0, 1, 2, 2, 1, 0, 1, 1};

// Zero, or an error number.
static int read_clock(clockid_t clock, struct timespec *now) {
  if ((unsigned)clock >= sizeof SOURCES) return EINVAL;
  long long nanoseconds;
  int status = __system_clock(SOURCES[clock], &nanoseconds);
  if (status < 0) return -status;
  *now = (struct timespec){nanoseconds / BILLION, nanoseconds % BILLION};
  return 0;
}

static int reported(int error) {
  if (error) errno = error;
  return error ? -1 : 0;
}

int clock_gettime(clockid_t clock, struct timespec *now) { return reported(read_clock(clock, now)); }
int timespec_get(struct timespec *now, int base) { return base == TIME_UTC && !read_clock(CLOCK_REALTIME, now); }
double difftime(time_t end, time_t start) {
  return end >= start ? (double)(0ul + end - start) : -(double)(0ul + start - end);
}

int clock_getres(clockid_t clock, struct timespec *resolution) {
  if ((unsigned)clock >= sizeof SOURCES) return reported(EINVAL);
  if (resolution) *resolution = (struct timespec){0, 1000};
  return 0;
}

clock_t clock(void) {
  struct timespec used;
  return read_clock(CLOCK_PROCESS_CPUTIME_ID, &used) ? -1 : used.tv_sec * MILLION + used.tv_nsec / 1000;
}

time_t time(time_t *copy) {
  struct timespec now;
  time_t seconds = read_clock(CLOCK_REALTIME, &now) ? -1 : now.tv_sec;
  if (copy) *copy = seconds;
  return seconds;
}

int gettimeofday(struct timeval *restrict result, void *restrict zone) {
  struct timespec now;
  if (reported(read_clock(CLOCK_REALTIME, &now))) return -1;
  if (result) *result = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
  if (zone) *(struct timezone *)zone = (struct timezone){0, 0};
  return 0;
}

void __timeval_add(const struct timeval *a, const struct timeval *b, int sign, struct timeval *sum) {
  long micro = a->tv_usec + sign * b->tv_usec, carry = micro < 0 ? -1 : micro >= MILLION;
  *sum = (struct timeval){a->tv_sec + sign * b->tv_sec + carry, micro - carry * MILLION};
}

// Nothing interrupts a sleep, so none remains.
int clock_nanosleep(clockid_t clock, int flags, const struct timespec *until, struct timespec *remaining) {
  if (until->tv_sec < 0 || until->tv_nsec < 0 || until->tv_nsec >= BILLION) return EINVAL;
  struct timespec from = {0, 0};
  int error = flags & TIMER_ABSTIME ? read_clock(clock, &from) : 0;
  double seconds = (double)(until->tv_sec - from.tv_sec) + (double)(until->tv_nsec - from.tv_nsec) / BILLION;
  if (!error && seconds > 0) __system_sleep(seconds);
  return error;
}

int nanosleep(const struct timespec *span, struct timespec *remaining) {
  return reported(clock_nanosleep(CLOCK_MONOTONIC, 0, span, remaining));
}
