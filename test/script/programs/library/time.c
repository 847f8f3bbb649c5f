// Dates, their text, and clocks. Only UTC is used, since a native program's local time is the machine's.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>
#include <wchar.h>

static void show(const char *format, const struct tm *date) {
  char text[600];
  size_t length = strftime(text, sizeof text, format, date);
  printf("%zu %s\n", length, text);
}

int main(void) {
  setenv("TZ", "UTC", 1);
  tzset();
  const time_t moments[] = {0,           -1,           951782400,    1709251199,   4107542400,
                            -2208988800, -62135596800, -70000000000, 253402300800, 1234567890};
  for (size_t at = 0; at < sizeof moments / sizeof *moments; at++) {
    struct tm *date = gmtime(&moments[at]);
    show(
        "%a %A %b %B %c %C %d %D %e %F %g %G %h %H %I %j %k %l %m %M%n%p %P %r %R %s %S%t%T %u %U %V %w %W %x %X %y %Y %z %Z %%",
        date);
    show("%-d %_m %0e %^a %#b %#p %#Z %10A %010B %6Y %_5j %-3H %Ey %Od %^c %12T %q %5q %", date);
    fputs(ctime(&moments[at]), stdout);
  }
  // Each kind of turn of the year, for the numbers of weeks.
  for (int year = 96; year < 125; year++) {
    for (int day = -3; day < 5; day++) {
      struct tm date = {.tm_year = year, .tm_mday = day};
      char text[32];
      mktime(&date);
      strftime(text, sizeof text, "%g-%V-%u/%U/%W ", &date);
      fputs(text, stdout);
    }
    putchar('\n');
  }
  unsigned long state = 1, digest = 0;
  for (int turn = 0; turn < 20000; turn++) {
    state = state * 6364136223846793005 + 1442695040888963407;
    time_t seconds = (long)state >> (9 + turn % 30);
    struct tm date;
    gmtime_r(&seconds, &date);
    digest = digest * 31 + date.tm_year * 7L + date.tm_yday * 5 + date.tm_mon * 3 + date.tm_mday + date.tm_wday;
    if (timegm(&date) != seconds) printf("%ld does not come back\n", seconds);
  }
  printf("%lx\n", digest);

  struct tm odd = {
      .tm_year = 124, .tm_mon = -14, .tm_mday = 400, .tm_hour = -50, .tm_min = 1000, .tm_sec = 61, .tm_isdst = -1};
  printf("%ld ", mktime(&odd));
  printf("%d %s %s", odd.tm_isdst, odd.tm_zone, asctime(&odd));
  char small[5];
  printf("%zu %zu\n", strftime(small, 5, "%Y", &odd), strftime(small, 4, "%Y", &odd));
  wchar_t wide[20];
  printf("%zu ", wcsftime(wide, 20, L"%F %b", &odd));
  printf("%ls ", wide);
  printf("%zu\n", wcsftime(wide, 4, L"%Y", &odd));
  printf("%d ", gmtime(&(time_t){1L << 62}) == NULL);
  printf("%d %g\n", errno == EOVERFLOW, difftime(5, 1L << 40));

  struct timespec before, after, now;
  clock_gettime(CLOCK_MONOTONIC, &before);
  nanosleep(&(struct timespec){0, 2000000}, NULL);
  clock_gettime(CLOCK_MONOTONIC, &after);
  printf("%d\n", (after.tv_sec - before.tv_sec) * 1000000000 + after.tv_nsec - before.tv_nsec >= 2000000);
  struct timeval day, a = {5, 100}, b = {2, 999999}, result;
  gettimeofday(&day, NULL);
  printf("%d ", timespec_get(&now, TIME_UTC));
  printf("%d %d %d\n", labs(now.tv_sec - day.tv_sec) < 60, labs(time(NULL) - day.tv_sec) < 60, clock() >= 0);
  printf("%d %d\n", clock_gettime(99, &now), nanosleep(&(struct timespec){0, -1}, NULL));
  timersub(&a, &b, &result);
  printf("%ld %ld %d\n", result.tv_sec, result.tv_usec, timercmp(&a, &b, >));
  timeradd(&a, &b, &result);
  printf("%ld %ld\n", result.tv_sec, result.tv_usec);
}
