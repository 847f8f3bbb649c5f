#ifndef CALENDAR_H
#define CALENDAR_H

#include <time.h>

// The divisor is positive.
static inline long floor_quotient(long dividend, long divisor) { return dividend / divisor - (dividend % divisor < 0); }
static inline long floor_remainder(long dividend, long divisor) {
  return dividend - floor_quotient(dividend, divisor) * divisor;
}

static inline int days_in(long year) { return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)); }

// Since 1970. The fields may be out of their ranges.
time_t __seconds_of(const struct tm *);

#endif
