// The conversions of printf, but for those of floating-point numbers.
#include "format.h"
#include <limits.h>
#include <string.h>
#include <wchar.h>

static inline bool starts_character(char byte) { return (byte & 0xc0) != 0x80; }

static inline bool has_room(Sink *sink) {
  if (sink->at == sink->end && sink->drain) sink->drain(sink);
  return sink->at != sink->end;
}

__attribute__((noinline)) void __emit(Sink *sink, const char *text, size_t length) {
  sink->count += length;
  if (sink->is_wide) {
    for (size_t i = 0; i < length; i++) sink->count -= !starts_character(text[i]);
  }
  while (length && has_room(sink)) {
    size_t part = smaller(length, sink->end - sink->at);
    char *to = sink->at;
    if (part > 8) memcpy(to, text, part);
    else
      for (size_t i = 0; i < part; i++) to[i] = text[i];
    sink->at = to + part;
    text += part;
    length -= part;
  }
}

__attribute__((noinline)) void __repeat(Sink *sink, char byte, long count) {
  if (count > 0) sink->count += count;
  while (count-- > 0 && has_room(sink)) *sink->at++ = byte;
}

long __begin_field(Sink *sink, const Conversion *conversion, const char *prefix, long length) {
  size_t prefix_length = 0;
  while (prefix[prefix_length]) prefix_length++;
  long padding = conversion->width - length - prefix_length;
  int flags = padding > 0 ? conversion->flags & (LEFT | ZEROS) : LEFT;
  if (!flags) __repeat(sink, ' ', padding);
  if (prefix_length) __emit(sink, prefix, prefix_length);
  if (flags == ZEROS) __repeat(sink, '0', padding);
  return flags & LEFT ? padding : 0;
}

static void format_integer(Sink *sink, Conversion *conversion, unsigned long value) {
  char letter = conversion->letter, digits[64], *end = digits + sizeof digits, *start = end, prefix[4] = {0};
  int flags = conversion->flags, unused_bits = 64 - 8 * conversion->size;
  bool is_signed = letter == 'd' || letter == 'i';
  value =
      is_signed ? (unsigned long)((long)(value << unused_bits) >> unused_bits) : value << unused_bits >> unused_bits;
  if (is_signed || letter == 'p') *prefix = flags & PLUS ? '+' : flags & SPACE ? ' ' : 0;
  if (is_signed && (long)value < 0) {
    *prefix = '-';
    value = -value;
  }
  if (is_signed || letter == 'u') {
    for (; value; value /= 10) *--start = '0' + value % 10;
  } else {
    int bits = letter == 'o' ? 3 : (letter | 32) == 'b' ? 1 : 4;
    if (value && letter != 'o' && (flags & ALTERNATE || letter == 'p')) {
      char *mark = prefix + (*prefix != 0);
      mark[0] = '0';
      mark[1] = letter == 'p' ? 'x' : letter;
    }
    const char *alphabet = letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    for (; value; value >>= bits) *--start = alphabet[value & ((1 << bits) - 1)];
  }
  if (conversion->precision >= 0) conversion->flags &= ~ZEROS;
  long zeros = (conversion->precision < 0 ? 1 : conversion->precision) - (end - start);
  if (zeros <= 0) zeros = letter == 'o' && flags & ALTERNATE;
  long padding = __begin_field(sink, conversion, prefix, zeros + (end - start));
  if (zeros) __repeat(sink, '0', zeros);
  __emit(sink, start, end - start);
  if (padding > 0) __repeat(sink, ' ', padding);
}

// `counted` is its length as the sink counts.
static void format_bytes(Sink *sink, Conversion *conversion, const char *text, size_t length, size_t counted) {
  long padding = conversion->width - counted;
  if (padding > 0 && !(conversion->flags & LEFT)) __repeat(sink, ' ', padding);
  __emit(sink, text, length);
  if (padding > 0 && conversion->flags & LEFT) __repeat(sink, ' ', padding);
}

// With a precision, the text need have no terminator.
static void format_text(Sink *sink, Conversion *conversion, const char *text) {
  size_t most = conversion->precision, length = 0, counted = 0;
  if (!text) text = most >= 6 ? "(null)" : "";
  if (sink->is_wide) {
    for (; counted < most && text[length]; counted++) {
      while (!starts_character(text[++length])) continue;
    }
  } else if (conversion->precision < 0) {
    counted = length = strlen(text);
  } else {
    while (length < most && text[length]) counted = ++length;
  }
  format_bytes(sink, conversion, text, length, counted);
}

static size_t encode(Sink *sink, char *bytes, wchar_t character) {
  size_t length = wcrtomb(bytes, character, &(mbstate_t){0});
  if (length != (size_t)-1) return length;
  sink->has_failed = true;
  return 0;
}

// A character that does not wholly fit in the precision is left out.
static void format_wide_text(Sink *sink, Conversion *conversion, const wchar_t *text) {
  char bytes[4];
  size_t most = conversion->precision, characters = 0, counted = 0;
  for (; counted < most && text[characters]; characters++) {
    size_t length = encode(sink, bytes, text[characters]), step = sink->is_wide ? 1 : length;
    if (!length) return;
    if (step > most - counted) break;
    counted += step;
  }
  long padding = conversion->width - counted;
  if (!(conversion->flags & LEFT)) __repeat(sink, ' ', padding);
  for (size_t i = 0; i < characters; i++) __emit(sink, bytes, encode(sink, bytes, text[i]));
  if (conversion->flags & LEFT) __repeat(sink, ' ', padding);
}

static void format_character(Sink *sink, Conversion *conversion, int character) {
  char bytes[4] = {character};
  size_t length = conversion->size == 8 ? encode(sink, bytes, character) : 1;
  format_bytes(sink, conversion, bytes, length, sink->is_wide ? 1 : length);
}

static int flag_of(char byte) {
  switch (byte) {
  case '-': return LEFT;
  case '+': return PLUS;
  case ' ': return SPACE;
  case '#': return ALTERNATE;
  case '0': return ZEROS;
  // No locale groups digits.
  case '\'': return 0;
  default: return -1;
  }
}

// amount: digit* | "*" position
static long read_amount(const char **format, Arguments *arguments) {
  if (**format != '*') return read_count(format);
  ++*format;
  return *(const int *)argument(arguments, read_position(format));
}

// conversion: flag* amount ("." amount)? modifier? letter
static const char *read_conversion(const char *format, Arguments *arguments, Conversion *conversion) {
  int flags = 0;
  for (int flag; (flag = flag_of(*format)) >= 0; format++) flags |= flag;
  long width = read_amount(&format, arguments);
  conversion->flags = width < 0 ? flags | LEFT : flags;
  conversion->width = width < 0 ? -width : width;
  conversion->precision = *format == '.' ? (format++, read_amount(&format, arguments)) : -1;
  if (conversion->precision < 0) conversion->precision = -1;
  conversion->size = read_size(&format);
  conversion->letter = *format;
  if (*format == 'C' || *format == 'S' || *format == 'p') conversion->size = 8;
  return format + 1;
}

// Whether the letter is one that we know.
static bool convert(Sink *sink, Conversion *conversion, Arguments *arguments, long position) {
  switch (conversion->letter) {
  case 'd':
  case 'i':
  case 'u':
  case 'o':
  case 'x':
  case 'X':
  case 'b':
  case 'B': format_integer(sink, conversion, *(const unsigned long *)argument(arguments, position)); return true;
  case 'f':
  case 'F':
  case 'e':
  case 'E':
  case 'g':
  case 'G':
  case 'a':
  case 'A': __format_floating(sink, conversion, *(const double *)argument(arguments, position)); return true;
  case 'c':
  case 'C': format_character(sink, conversion, *(const int *)argument(arguments, position)); return true;
  case 's':
  case 'S':
  case 'p':
  case 'n': {
    void *pointer = *(void *const *)argument(arguments, position);
    if (conversion->letter == 'n') store_integer(pointer, conversion->size, sink->count);
    else if (conversion->letter == 'p' && pointer) format_integer(sink, conversion, (unsigned long)pointer);
    else if (conversion->letter == 'p') format_bytes(sink, conversion, "(nil)", 5, 5);
    else if (conversion->size == 8 && pointer) format_wide_text(sink, conversion, pointer);
    else format_text(sink, conversion, pointer);
    return true;
  }
  case 'm': format_text(sink, conversion, strerror(errno)); return true;
  case '%': __emit(sink, "%", 1); return true;
  default: return false;
  }
}

int __format(Sink *sink, const char *format, va_list list) {
  Arguments arguments = arguments_of(list);
  while (*format && !sink->has_failed) {
    const char *start = format++;
    if (*start != '%') {
      while (*format && *format != '%') format++;
    } else {
      Conversion conversion;
      long position = read_position(&format);
      format = read_conversion(format, &arguments, &conversion);
      if (!conversion.letter) return fail(EINVAL);
      if (conversion.width > INT_MAX || conversion.precision > INT_MAX) return fail(EOVERFLOW);
      if (convert(sink, &conversion, &arguments, position)) continue;
    }
    __emit(sink, start, format - start);
  }
  if (sink->has_failed) return -1;
  return sink->count > INT_MAX ? fail(EOVERFLOW) : (int)sink->count;
}
