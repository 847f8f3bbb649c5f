// Integers from text.
#include "reader.h"
#include <limits.h>
#include <stdlib.h>
#include <wchar.h>

// integer: sign? ("0x" | "0")? digit*
unsigned long __read_integer(Reader *reader, unsigned base, bool is_signed) {
  if (base == 1 || base > 36) return fail(EINVAL), 0;
  skip_spaces(reader);
  bool is_negative = skip_sign(reader), overflows = false;
  if ((base == 0 || base == 16) && skip(reader, '0')) {
    reader->accepted = reader->taken;
    if (skip_letter(reader, 'x')) base = 16;
    else if (!base) base = 8;
  }
  if (!base) base = 10;
  unsigned long value = 0;
  for (unsigned digit; (digit = digit_value(peek(reader))) < base;) {
    if (value >> 58 && value > (ULONG_MAX - digit) / base) overflows = true;
    value = value * base + digit;
    advance(reader);
    reader->accepted = reader->taken;
  }
  unsigned long most = is_signed ? (unsigned long)LONG_MAX + is_negative : ULONG_MAX;
  if (overflows || value > most) return fail(ERANGE), most;
  return is_negative ? -value : value;
}

static unsigned long from_text(const char *text, char **end, int base, bool is_signed) {
  Reader reader = number_reader(text);
  unsigned long value = __read_integer(&reader, base, is_signed);
  if (end) *end = (char *)text + reader.accepted;
  return value;
}

long strtol(const char *text, char **end, int base) { return from_text(text, end, base, true); }
long long strtoll(const char *text, char **end, int base) { return from_text(text, end, base, true); }
unsigned long strtoul(const char *text, char **end, int base) { return from_text(text, end, base, false); }
unsigned long long strtoull(const char *text, char **end, int base) { return from_text(text, end, base, false); }
int atoi(const char *text) { return from_text(text, NULL, 10, true); }
long atol(const char *text) { return from_text(text, NULL, 10, true); }
long long atoll(const char *text) { return from_text(text, NULL, 10, true); }

static bool encode_next(Reader *reader) {
  const wchar_t *next = reader->source;
  size_t length = *next ? wcrtomb((char *)reader->encoded, *next, &(mbstate_t){0}) : 0;
  if (!length || length == (size_t)-1) return false;
  reader->source = next + 1;
  reader->at = reader->encoded;
  reader->end = reader->encoded + length;
  return true;
}

Reader __wide_reader(const wchar_t *text) { return (Reader){.refill = encode_next, .source = text, .limit = -1}; }

static unsigned long from_wide(const wchar_t *text, wchar_t **end, int base, bool is_signed) {
  Reader reader = __wide_reader(text);
  unsigned long value = __read_integer(&reader, base, is_signed);
  if (end) *end = (wchar_t *)text + reader.accepted;
  return value;
}

long wcstol(const wchar_t *text, wchar_t **end, int base) { return from_wide(text, end, base, true); }
long long wcstoll(const wchar_t *text, wchar_t **end, int base) { return from_wide(text, end, base, true); }
unsigned long wcstoul(const wchar_t *text, wchar_t **end, int base) { return from_wide(text, end, base, false); }
unsigned long long wcstoull(const wchar_t *text, wchar_t **end, int base) { return from_wide(text, end, base, false); }
