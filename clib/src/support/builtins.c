/* The functions that only gcc's builtins name: powi, and the forms that are told the size of their destination. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define POWER(name, type) \
  type name(type base, int exponent) { \
    type result = 1; \
    for (unsigned rest = exponent < 0 ? -(unsigned)exponent : (unsigned)exponent; rest != 0; rest >>= 1, base *= base) { \
      if (rest & 1) result *= base; \
    } \
    return exponent < 0 ? 1 / result : result; \
  }

POWER(powif, float)
POWER(powi, double)
POWER(powil, long double)

static void check(size_t needed, size_t room) {
  if (needed > room) __builtin_trap();
}

#define COUNTED(name, destination, source) \
  destination __##name##_chk(destination to, source from, size_t count, size_t room) { \
    check(count, room); \
    return name(to, from, count); \
  }

COUNTED(memcpy, void *, const void *)
COUNTED(memmove, void *, const void *)
COUNTED(mempcpy, void *, const void *)
COUNTED(memset, void *, int)
COUNTED(strncpy, char *, const char *)
COUNTED(stpncpy, char *, const char *)

char *__strcpy_chk(char *to, const char *from, size_t room) {
  check(strlen(from) + 1, room);
  return strcpy(to, from);
}

char *__stpcpy_chk(char *to, const char *from, size_t room) {
  check(strlen(from) + 1, room);
  return stpcpy(to, from);
}

char *__strcat_chk(char *to, const char *from, size_t room) {
  check(strlen(to) + strlen(from) + 1, room);
  return strcat(to, from);
}

char *__strncat_chk(char *to, const char *from, size_t count, size_t room) {
  check(strlen(to) + strnlen(from, count) + 1, room);
  return strncat(to, from, count);
}

int __vfprintf_chk(FILE *stream, int level, const char *format, va_list values) {
  (void)level;
  return vfprintf(stream, format, values);
}

int __vprintf_chk(int level, const char *format, va_list values) {
  return __vfprintf_chk(stdout, level, format, values);
}

int __vsnprintf_chk(char *to, size_t count, int level, size_t room, const char *format, va_list values) {
  (void)level;
  check(count, room);
  return vsnprintf(to, count, format, values);
}

int __vsprintf_chk(char *to, int level, size_t room, const char *format, va_list values) {
  int length = __vsnprintf_chk(to, room, level, room, format, values);
  if (length >= 0) check((size_t)length + 1, room);
  return length;
}

#define FORWARD(function, ...) \
  va_list values; \
  va_start(values, format); \
  int length = function(__VA_ARGS__, format, values); \
  va_end(values); \
  return length

int __fprintf_chk(FILE *stream, int level, const char *format, ...) {
  FORWARD(__vfprintf_chk, stream, level);
}

int __printf_chk(int level, const char *format, ...) {
  FORWARD(__vprintf_chk, level);
}

int __snprintf_chk(char *to, size_t count, int level, size_t room, const char *format, ...) {
  FORWARD(__vsnprintf_chk, to, count, level, room);
}

int __sprintf_chk(char *to, int level, size_t room, const char *format, ...) {
  FORWARD(__vsprintf_chk, to, level, room);
}
