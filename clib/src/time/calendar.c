// Between seconds and dates of the Gregorian calendar. Local time is UTC.
#include "calendar.h"
#include <errno.h>

enum { DAY = 86400, DAYS_IN_400_YEARS = 146097 };

char *tzname[2] = {"UTC", "UTC"};
long timezone;
int daylight;

void tzset(void) {}

static long leap_days_before(long year) {
  return floor_quotient(year - 1, 4) - floor_quotient(year - 1, 100) + floor_quotient(year - 1, 400);
}

// In days since 1970.
static long start_of_year(long year) { return (year - 1970) * 365 + leap_days_before(year) - leap_days_before(1970); }

static int start_of_month(long year, int month) {
  static const short STARTS[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
  return STARTS[month] + (month > 1 ? days_in(year) - 365 : 0);
}

time_t __seconds_of(const struct tm *date) {
  long year = 1900L + date->tm_year + floor_quotient(date->tm_mon, 12);
  long days = start_of_year(year) + start_of_month(year, floor_remainder(date->tm_mon, 12)) + date->tm_mday - 1;
  return days * DAY + date->tm_hour * 3600L + date->tm_min * 60L + date->tm_sec;
}

static struct tm *fill_date(time_t seconds, const char *zone, struct tm *date) {
  long days = floor_quotient(seconds, DAY);
  // The estimate is at most a year out.
  long year = 1971 + floor_quotient(days * 400, DAYS_IN_400_YEARS);
  while (start_of_year(year) > days) year--;
  if (year - 1900 != (int)(year - 1900)) {
    errno = EOVERFLOW;
    return NULL;
  }
  int second = seconds - days * DAY, day = days - start_of_year(year), month = 11;
  while (start_of_month(year, month) > day) month--;
  *date = (struct tm){
      .tm_sec = second % 60,
      .tm_min = second / 60 % 60,
      .tm_hour = second / 3600,
      .tm_mday = day - start_of_month(year, month) + 1,
      .tm_mon = month,
      .tm_year = year - 1900,
      .tm_wday = floor_remainder(days + 4, 7),
      .tm_yday = day,
      .tm_zone = zone,
  };
  return date;
}

static struct tm shared;

struct tm *gmtime_r(const time_t *restrict seconds, struct tm *restrict date) {
  return fill_date(*seconds, "GMT", date);
}
struct tm *localtime_r(const time_t *restrict seconds, struct tm *restrict date) {
  return fill_date(*seconds, "UTC", date);
}
struct tm *gmtime(const time_t *seconds) {
  return fill_date(*seconds, "GMT", &shared);
}
struct tm *localtime(const time_t *seconds) {
  return fill_date(*seconds, "UTC", &shared);
}

time_t timegm(struct tm *date) {
  time_t seconds = __seconds_of(date);
  return fill_date(seconds, "GMT", date) ? seconds : -1;
}

// A time that is said to be in summer time is an hour ahead.
time_t mktime(struct tm *date) {
  time_t seconds = __seconds_of(date) - (date->tm_isdst > 0 ? 3600 : 0);
  return fill_date(seconds, "UTC", date) ? seconds : -1;
}
