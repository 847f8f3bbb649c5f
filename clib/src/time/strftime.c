// Dates as text, in the C locale, with POSIX's conversions and glibc's flags and widths.
#include "calendar.h"
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

static const char DAYS[][10] = {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"};
static const char MONTHS[][10] = {"January", "February", "March",     "April",   "May",      "June",
                                  "July",    "August",   "September", "October", "November", "December"};

// What does not fit is only counted.
typedef struct {
  char *start;
  size_t size, length;
} Output;

typedef struct {
  // '0' or '_' to pad with zeros or spaces, '-' for no padding, or 0 for the conversion's own.
  char padding;
  enum { AS_IT_IS, UPPER, LOWER } letters;
  int swaps_case;
  long width;
} Style;

static void put(Output *out, char character, long count) {
  for (; count > 0 && out->length < out->size; count--) out->start[out->length++] = character;
  if (count > 0) out->length += count;
}

static void put_text(Output *out, Style style, const char *text, size_t length) {
  put(out, style.padding == '0' ? '0' : ' ', style.width - (long)length);
  for (size_t at = 0; at < length; at++) {
    int is_letter = (text[at] | 32) >= 'a' && (text[at] | 32) <= 'z';
    put(out,
        !is_letter || style.letters == AS_IT_IS ? text[at]
        : style.letters == UPPER                ? text[at] & ~32
                                                : text[at] | 32,
        1);
  }
}

static void put_name(Output *out, Style style, const char (*names)[10], unsigned count, int index, int is_short) {
  const char *name = (unsigned)index < count ? names[index] : "?";
  if (style.swaps_case) style.letters = UPPER;
  put_text(out, style, name, is_short && name[1] ? 3 : strlen(name));
}

static void put_number(Output *out, Style style, long value, int width, char padding) {
  char digits[20], *end = digits + sizeof digits, *first = end;
  for (unsigned long left = value < 0 ? 0ul - value : 0ul + value; left > 0 || first == end; left /= 10)
    *--first = '0' + left % 10;
  if (style.padding) padding = style.padding;
  long spare = (padding == '-' || style.width > width ? style.width : width) - (end - first) - (value < 0);
  if (padding != '0') put(out, ' ', spare);
  put(out, '-', value < 0);
  if (padding == '0') put(out, '0', spare);
  put_text(out, (Style){0}, first, end - first);
}

// An ISO week belongs to the year that has its Thursday.
static int iso_week(const struct tm *date, long *year) {
  long thursday = date->tm_yday - floor_remainder(date->tm_wday - 1L, 7) + 3;
  *year = 1900L + date->tm_year;
  if (thursday < 0) thursday += days_in(--*year);
  else if (thursday >= days_in(*year)) thursday -= days_in((*year)++);
  return thursday / 7 + 1;
}

static const char *expansion_of(char conversion) {
  switch (conversion) {
  case 'c': return "%a %b %e %H:%M:%S %Y";
  case 'D':
  case 'x': return "%m/%d/%y";
  case 'F': return "%Y-%m-%d";
  case 'r': return "%I:%M:%S %p";
  case 'R': return "%H:%M";
  case 'T':
  case 'X': return "%H:%M:%S";
  default: return NULL;
  }
}

// False if the conversion gives no number.
static int convert_number(Output *out, Style style, char conversion, const struct tm *date) {
  long year = 1900L + date->tm_year, from_monday = floor_remainder(date->tm_wday - 1L, 7), value;
  int width = 2;
  switch (conversion) {
  case 'C': value = floor_quotient(year, 100), width = 1; break;
  case 'Y': value = year, width = 1; break;
  case 'y': value = floor_remainder(year, 100); break;
  case 'G': iso_week(date, &value), width = 1; break;
  case 'g': iso_week(date, &year), value = floor_remainder(year, 100); break;
  case 'V': value = iso_week(date, &year); break;
  case 'U': value = (date->tm_yday + 7L - date->tm_wday) / 7; break;
  case 'W': value = (date->tm_yday + 7L - from_monday) / 7; break;
  case 'm': value = date->tm_mon + 1L; break;
  case 'j': value = date->tm_yday + 1L, width = 3; break;
  case 'd':
  case 'e': value = date->tm_mday; break;
  case 'u': value = from_monday + 1, width = 1; break;
  case 'w': value = date->tm_wday, width = 1; break;
  case 'H':
  case 'k': value = date->tm_hour; break;
  case 'I':
  case 'l': value = floor_remainder(date->tm_hour - 1L, 12) + 1; break;
  case 'M': value = date->tm_min; break;
  case 'S': value = date->tm_sec; break;
  case 's': value = __seconds_of(date), width = 1; break;
  case 'z':
    if (date->tm_isdst < 0) return 1;
    put(out, date->tm_gmtoff < 0 ? '-' : '+', 1);
    value = date->tm_gmtoff / 3600 * 100 + date->tm_gmtoff / 60 % 60, width = 4;
    if (value < 0) value = -value;
    break;
  default: return 0;
  }
  put_number(out, style, value, width, strchr("ekls", conversion) ? '_' : '0');
  return 1;
}

// False if the conversion gives no word.
static int convert_word(Output *out, Style style, char conversion, const struct tm *date) {
  const char *text;
  switch (conversion) {
  case 'a':
  case 'A': put_name(out, style, DAYS, 7, date->tm_wday, conversion == 'a'); return 1;
  case 'b':
  case 'B':
  case 'h': put_name(out, style, MONTHS, 12, date->tm_mon, conversion != 'B'); return 1;
  case 'p':
  case 'P': text = date->tm_hour < 12 ? "AM" : "PM"; break;
  case 'Z': text = date->tm_zone ? date->tm_zone : date->tm_isdst < 0 ? "" : "UTC"; break;
  case 'n': text = "\n"; break;
  case 't': text = "\t"; break;
  case '%': text = "%"; break;
  default: return 0;
  }
  if (style.swaps_case || conversion == 'P') style.letters = LOWER;
  put_text(out, style, text, strlen(text));
  return 1;
}

// From just after a '%' to its conversion. The modifiers E and O change nothing in this locale.
static const char *read_style(const char *at, Style *style) {
  for (; *at && strchr("_-0^#", *at); at++) {
    if (*at == '^') style->letters = UPPER;
    else if (*at == '#') style->swaps_case = 1;
    else style->padding = *at;
  }
  for (; *at >= '0' && *at <= '9'; at++) {
    if (style->width < __INT_MAX__) style->width = style->width * 10 + *at - '0';
  }
  return at + (*at == 'E' || *at == 'O');
}

static void put_date(Output *out, const char *format, const struct tm *date) {
  while (*format) {
    const char *start = format++, *expansion;
    Style style = {0};
    if (*start != '%') {
      put(out, *start, 1);
      continue;
    }
    format = read_style(format, &style);
    char conversion = *format ? *format++ : 0;
    if ((expansion = expansion_of(conversion))) {
      char text[96];
      Output part = {text, sizeof text, 0};
      put_date(&part, expansion, date);
      put_text(out, style, text, part.length);
    } else if (!convert_number(out, style, conversion, date) && !convert_word(out, style, conversion, date)) {
      put_text(out, style, start, format - start);
    }
  }
}

size_t strftime(char *restrict text, size_t size, const char *restrict format, const struct tm *restrict date) {
  Output out = {text, size, 0};
  put_date(&out, format, date);
  put(&out, 0, 1);
  return out.length <= size ? out.length - 1 : 0;
}

size_t wcsftime(wchar_t *restrict text, size_t size, const wchar_t *restrict format, const struct tm *restrict date) {
  size_t format_size = wcsrtombs(NULL, &(const wchar_t *){format}, 0, NULL) + 1, length = -1;
  char *narrow_format = format_size ? malloc(format_size) : NULL;
  if (!narrow_format) return 0;
  wcsrtombs(narrow_format, &(const wchar_t *){format}, format_size, NULL);
  Output measure = {NULL, 0, 0};
  put_date(&measure, narrow_format, date);
  char *narrow = malloc(measure.length + 1);
  if (narrow) {
    strftime(narrow, measure.length + 1, narrow_format, date);
    length = mbsrtowcs(text, &(const char *){narrow}, size, &(mbstate_t){0});
  }
  free(narrow);
  free(narrow_format);
  return length < size ? length : 0;
}

static char *stamp(const struct tm *date, char *text, size_t size) {
  if (date && strftime(text, size, "%c\n", date)) return text;
  errno = date ? EOVERFLOW : EINVAL;
  return NULL;
}

static char shared[96];

char *asctime(const struct tm *date) { return stamp(date, shared, sizeof shared); }
char *asctime_r(const struct tm *restrict date, char *restrict text) { return stamp(date, text, 26); }
char *ctime(const time_t *seconds) { return asctime(localtime(seconds)); }
char *ctime_r(const time_t *restrict seconds, char *restrict text) {
  return stamp(localtime_r(seconds, &(struct tm){0}), text, 26);
}
