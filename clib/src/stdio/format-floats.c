// printf's floating-point numbers. Every digit is exact, and a tie goes to the even one.
#include "../stdlib/natural.h"
#include "format.h"

enum { GROUP = 9, BILLION = 1000000000, FRACTION_BITS = 52, BIAS = 1023 };

// The value is 0.digits * 10 ** point. There are no zeros at either end, and 767 digits at most.
typedef struct {
  char digits[800];
  int count, point;
} Decimal;

// Zeros before the first digit move the point instead.
static void append_group(Decimal *decimal, unsigned group) {
  int length = GROUP;
  if (!decimal->count) {
    length = 0;
    for (unsigned rest = group; rest; rest /= 10) length++;
    decimal->point -= GROUP - length;
  }
  char *digits = decimal->digits + decimal->count;
  decimal->count += length;
  for (; length--; group /= 10) digits[length] = '0' + group % 10;
}

static void append_whole(Decimal *decimal, Natural *whole) {
  unsigned groups[36];
  int count = 0;
  while (whole->count) groups[count++] = divide(whole, BILLION);
  decimal->point = count * GROUP;
  while (count--) append_group(decimal, groups[count]);
}

static void round_to(Decimal *decimal, long kept, bool has_more) {
  char *digits = decimal->digits;
  if (kept < 0) decimal->count = 0;
  if (kept >= 0 && kept < decimal->count) {
    for (int i = kept + 1; i < decimal->count; i++) has_more |= digits[i] != '0';
    bool is_odd = kept && digits[kept - 1] & 1, goes_up = digits[kept] + (has_more || is_odd) > '5';
    while (goes_up && kept && digits[kept - 1] == '9') kept--;
    if (goes_up && !kept) {
      digits[kept++] = '0';
      decimal->point++;
    }
    if (goes_up) digits[kept - 1]++;
    decimal->count = kept;
  }
  while (decimal->count && digits[decimal->count - 1] == '0') decimal->count--;
  if (!decimal->count) decimal->point = 1;
}

// Of significand * 2 ** exponent, to so many digits after the point, or else to so many in all.
static void to_decimal(Decimal *decimal, unsigned long significand, int exponent, long digits, bool after_point) {
  Natural number;
  int fraction_bits = exponent < 0 ? -exponent : 0, limbs = (fraction_bits + 31) / 32;
  unsigned long whole = fraction_bits < 64 ? significand >> fraction_bits : 0;
  decimal->count = 0;
  set_natural(&number, whole);
  if (exponent > 0) shift_left(&number, exponent);
  append_whole(decimal, &number);

  // The fraction fills `limbs` limbs. What a multiplication carries out of them is the next digits.
  set_natural(&number, whole ? significand - (whole << fraction_bits) : significand);
  shift_left(&number, limbs * 32 - fraction_bits);
  while (number.count && decimal->count <= digits + (after_point ? decimal->point : 0)) {
    multiply_add(&number, BILLION, 0);
    append_group(decimal, number.count > limbs ? number.limbs[--number.count] : 0);
    drop_leading_zeros(&number);
  }
  round_to(decimal, digits + (after_point ? decimal->point : 0), number.count);
}

// Those outside the digits that we have are zeros.
static void emit_digits(Sink *sink, const Decimal *decimal, long from, long count) {
  long before = from < 0 ? smaller(-from, count) : 0;
  if (before) __repeat(sink, '0', before);
  from += before;
  count -= before;
  long present = count && from < decimal->count ? smaller(decimal->count - from, count) : 0;
  if (present) __emit(sink, decimal->digits + from, present);
  if (count > present) __repeat(sink, '0', count - present);
}

// It is written backwards from `end`.
static char *exponent_text(char *end, char letter, int exponent, int least_digits) {
  for (int rest = exponent < 0 ? -exponent : exponent; least_digits-- > 0 || rest; rest /= 10) *--end = '0' + rest % 10;
  *--end = exponent < 0 ? '-' : '+';
  *--end = letter;
  return end;
}

// Where the point goes among the digits, how many follow it, and the exponent if there is a letter for it.
typedef struct {
  long point, precision;
  char letter;
  int exponent, exponent_digits;
} Layout;

static void emit_number(Sink *sink, const Conversion *conversion, const char *prefix, const Decimal *decimal,
                        const Layout *layout) {
  char text[8], *end = text + sizeof text;
  char *suffix = layout->letter ? exponent_text(end, layout->letter, layout->exponent, layout->exponent_digits) : end;
  long whole = layout->point > 0 ? layout->point : 1;
  bool has_point = layout->precision || conversion->flags & ALTERNATE;
  long padding = __begin_field(sink, conversion, prefix, whole + has_point + layout->precision + (end - suffix));
  emit_digits(sink, decimal, layout->point - whole, whole);
  __emit(sink, ".", has_point);
  emit_digits(sink, decimal, layout->point, layout->precision);
  __emit(sink, suffix, end - suffix);
  __repeat(sink, ' ', padding);
}

static Layout lay_out_decimal(Decimal *decimal, const Conversion *conversion, unsigned long significand, int exponent) {
  char style = conversion->letter | 32, letter = conversion->letter & 32 ? 'e' : 'E';
  long precision = conversion->precision < 0 ? 6 : conversion->precision;
  if (style == 'g' && precision) precision--;
  to_decimal(decimal, significand, exponent - FRACTION_BITS, precision + (style != 'f'), style == 'f');
  int power = decimal->point - 1;
  bool is_fixed = style == 'f' || (style == 'g' && power >= -4 && power <= precision);
  long point = is_fixed ? decimal->point : 1;
  if (style == 'g') precision = (conversion->flags & ALTERNATE ? precision + 1 : decimal->count) - point;
  return (Layout){point, precision < 0 ? 0 : precision, is_fixed ? 0 : letter, power, 2};
}

static Layout lay_out_hexadecimal(Decimal *text, const Conversion *conversion, unsigned long significand,
                                  int exponent) {
  enum { DIGITS = FRACTION_BITS / 4 };
  bool is_lower = conversion->letter == 'a';
  long precision = conversion->precision;
  if (!significand) exponent = 0;
  if (precision < 0) precision = DIGITS - __builtin_ctzl(significand | 1ul << FRACTION_BITS) / 4;
  if (precision < DIGITS) {
    int dropped = 4 * (DIGITS - precision);
    significand += (1ul << (dropped - 1)) - 1 + (significand >> dropped & 1);
  }
  text->count = DIGITS + 1;
  for (int i = DIGITS; i >= 0; i--, significand >>= 4) {
    text->digits[i] = (is_lower ? "0123456789abcdef" : "0123456789ABCDEF")[significand & 15];
  }
  return (Layout){1, precision, is_lower ? 'p' : 'P', exponent, 1};
}

void __format_floating(Sink *sink, Conversion *conversion, double value) {
  union {
    double value;
    unsigned long bits;
  } number = {value};
  unsigned long fraction = number.bits & ((1ul << FRACTION_BITS) - 1);
  int biased = number.bits >> FRACTION_BITS & 0x7ff, flags = conversion->flags;
  bool is_lower = conversion->letter & 32;
  char prefix[4] = {number.bits >> 63 ? '-' : flags & PLUS ? '+' : flags & SPACE ? ' ' : 0};
  if (biased == 0x7ff) {
    conversion->flags &= ~ZEROS;
    long padding = __begin_field(sink, conversion, prefix, 3);
    __emit(sink, fraction ? (is_lower ? "nan" : "NAN") : is_lower ? "inf" : "INF", 3);
    __repeat(sink, ' ', padding);
    return;
  }
  unsigned long significand = biased ? fraction | 1ul << FRACTION_BITS : fraction;
  int exponent = (biased ? biased : 1) - BIAS;
  Decimal decimal;
  Layout layout;
  if ((conversion->letter | 32) == 'a') {
    char *mark = prefix + (*prefix != 0);
    mark[0] = '0';
    mark[1] = is_lower ? 'x' : 'X';
    layout = lay_out_hexadecimal(&decimal, conversion, significand, exponent);
  } else {
    layout = lay_out_decimal(&decimal, conversion, significand, exponent);
  }
  emit_number(sink, conversion, prefix, &decimal, &layout);
}
