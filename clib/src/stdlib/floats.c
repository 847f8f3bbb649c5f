// Floating-point numbers from text, correctly rounded.
#include "natural.h"
#include "reader.h"
#include <stdlib.h>
#include <wchar.h>

// No point halfway between two doubles has more digits. Of later ones it matters only whether all are zero.
enum { MOST_DIGITS = 770, MOST_FIVES = 13 };

// What the digits come to: (digits + a little, if inexact) * radix ** exponent.
typedef struct {
  Natural digits;
  int count;
  long exponent;
  bool is_inexact;
} Significand;

static const double POWERS_OF_TEN[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                       1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static double from_bits(unsigned long bits) {
  return (union {
           unsigned long bits;
           double value;
         }){bits}
      .value;
}

static double out_of_range(double value) {
  errno = ERANGE;
  return value;
}

static unsigned power_of_five(long exponent) { return (unsigned long)POWERS_OF_TEN[exponent] >> exponent; }

// The float or double nearest to digits * 2 ** exponent.
static double round_binary(Natural *digits, long exponent, bool is_inexact, bool is_single) {
  int precision = is_single ? 24 : 53, highest = is_single ? 127 : 1023, lowest = 1 - highest;
  long magnitude = exponent + bit_length(digits) - 1;
  if (magnitude > highest) return out_of_range(__builtin_inf());
  if (magnitude < lowest - precision) return out_of_range(0);

  shift_left(digits, 32 + (-bit_length(digits) & 31));
  unsigned long top = (unsigned long)digits->limbs[digits->count - 1] << 32 | digits->limbs[digits->count - 2];
  for (int i = 0; i < digits->count - 2; i++) is_inexact |= digits->limbs[i] != 0;

  int kept = magnitude < lowest ? precision - (lowest - magnitude) : precision;
  unsigned long whole = kept ? top >> (64 - kept) : 0, rest = top << kept | is_inexact, half = 1ul << 63;
  whole += rest > half || (rest == half && whole & 1);
  if (magnitude == highest && whole >> precision) return out_of_range(__builtin_inf());
  // Underflow is judged after rounding to the full precision, as the processor does.
  bool reaches_normal = magnitude == lowest - 1 && !(~top >> (63 - precision));
  if (magnitude < lowest && rest && !reaches_normal) errno = ERANGE;
  // In two steps, since the whole power may be no double.
  long scale = magnitude + 1 - kept;
  return whole * from_bits((1023 + scale / 2) << 52) * from_bits((1023 + scale - scale / 2) << 52);
}

static double round_decimal(Significand *number, bool is_single) {
  Natural *digits = &number->digits;
  long exponent = number->exponent;
  if (exponent + number->count > 310) return out_of_range(__builtin_inf());
  if (exponent + number->count < -325) return out_of_range(0);
  // If both operands are exact, one operation rounds correctly.
  if (bit_length(digits) <= (is_single ? 24 : 53) && labs(exponent) <= (is_single ? 10 : 22)) {
    double value = digits->limbs[0] + (digits->count > 1 ? digits->limbs[1] * 0x1p32 : 0);
    return exponent < 0 ? value / POWERS_OF_TEN[-exponent] : value * POWERS_OF_TEN[exponent];
  }
  // Ten is five times two. A quotient must keep 64 bits, and a five takes less than 7/3.
  int shift = exponent < 0 ? 66 - exponent * 7 / 3 - bit_length(digits) : 0;
  if (shift < 0) shift = 0;
  shift_left(digits, shift);
  for (long fives = labs(exponent); fives > 0; fives -= MOST_FIVES) {
    unsigned power = power_of_five(smaller(fives, MOST_FIVES));
    if (exponent > 0) multiply_add(digits, power, 0);
    else if (divide(digits, power)) number->is_inexact = true;
  }
  return round_binary(digits, exponent - shift, number->is_inexact, is_single);
}

// significand: digit* ("." digit*)?
static bool read_significand(Reader *reader, unsigned radix, Significand *number) {
  bool has_digit = false, has_point = false;
  unsigned group = 0, scale = 1;
  int most = radix == 10 ? MOST_DIGITS : 20;
  for (;; advance(reader)) {
    int byte = peek(reader);
    unsigned digit = digit_value(byte);
    if (byte == '.' && !has_point) {
      has_point = true;
      continue;
    }
    if (digit >= radix) break;
    has_digit = true;
    number->exponent -= has_point;
    if (number->count == most) {
      number->exponent++;
      number->is_inexact |= digit != 0;
    } else if (digit || number->count) {
      number->count++;
      group = group * radix + digit;
      if ((scale *= radix) < 1 << 28) continue;
      multiply_add(&number->digits, scale, group);
      group = 0;
      scale = 1;
    }
  }
  multiply_add(&number->digits, scale, group);
  return has_digit;
}

// exponent: letter sign? digit+
static long read_exponent(Reader *reader, int letter) {
  if (!skip_letter(reader, letter)) return 0;
  bool is_negative = skip_sign(reader);
  long value = 0;
  for (unsigned digit; (digit = digit_value(peek(reader))) < 10;) {
    if (value < 1l << 50) value = value * 10 + digit;
    advance(reader);
    reader->accepted = reader->taken;
  }
  return is_negative ? -value : value;
}

static bool accept_word(Reader *reader, const char *word) {
  while (*word && skip_letter(reader, *word)) word++;
  if (!*word) reader->accepted = reader->taken;
  return !*word;
}

// nan: "nan" ("(" (letter | digit | "_")* ")")?
static double read_nan(Reader *reader) {
  if (!accept_word(reader, "nan")) return 0;
  if (skip(reader, '(')) {
    while (digit_value(peek(reader)) < 36 || peek(reader) == '_') advance(reader);
    if (skip(reader, ')')) reader->accepted = reader->taken;
  }
  return from_bits(0x7ff8ul << 48);
}

static double read_magnitude(Reader *reader, bool is_single) {
  int first = peek(reader) | 32;
  if (first == 'n') return read_nan(reader);
  if (first == 'i') return accept_word(reader, "inf") ? (accept_word(reader, "inity"), __builtin_inf()) : 0;
  bool has_zero = skip(reader, '0');
  if (has_zero) reader->accepted = reader->taken;
  bool is_hexadecimal = has_zero && skip_letter(reader, 'x');
  Significand number;
  number.digits.count = number.count = number.exponent = number.is_inexact = 0;
  if (!read_significand(reader, is_hexadecimal ? 16 : 10, &number) && (is_hexadecimal || !has_zero)) return 0;
  reader->accepted = reader->taken;
  long exponent = read_exponent(reader, is_hexadecimal ? 'p' : 'e');
  if (!number.count) return 0;
  if (is_hexadecimal) return round_binary(&number.digits, number.exponent * 4 + exponent, number.is_inexact, is_single);
  number.exponent += exponent;
  return round_decimal(&number, is_single);
}

double __read_floating(Reader *reader, bool is_single) {
  skip_spaces(reader);
  bool is_negative = skip_sign(reader);
  double magnitude = read_magnitude(reader, is_single);
  return is_negative && reader->accepted ? -magnitude : magnitude;
}

static double from_text(const char *text, char **end, bool is_single) {
  Reader reader = number_reader(text);
  double value = __read_floating(&reader, is_single);
  if (end) *end = (char *)text + reader.accepted;
  return value;
}

static double from_wide(const wchar_t *text, wchar_t **end, bool is_single) {
  Reader reader = __wide_reader(text);
  double value = __read_floating(&reader, is_single);
  if (end) *end = (wchar_t *)text + reader.accepted;
  return value;
}

float strtof(const char *text, char **end) { return from_text(text, end, true); }
double strtod(const char *text, char **end) { return from_text(text, end, false); }
long double strtold(const char *text, char **end) { return from_text(text, end, false); }
double atof(const char *text) { return from_text(text, NULL, false); }
float wcstof(const wchar_t *text, wchar_t **end) { return from_wide(text, end, true); }
double wcstod(const wchar_t *text, wchar_t **end) { return from_wide(text, end, false); }
long double wcstold(const wchar_t *text, wchar_t **end) { return from_wide(text, end, false); }
