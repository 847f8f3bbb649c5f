/* What compiled code calls for __int128: division, conversions to and from floating types, and overflow. */
#include <stdbool.h>
#include <stdint.h>

typedef unsigned __int128 wide;

static int leading_zeros(wide value) {
  return value >> 64 ? __builtin_clzll(value >> 64) : 64 + __builtin_clzll(value);
}

static wide magnitude(wide value, bool is_negative) {
  return is_negative ? -value : value;
}

/* One 32-bit digit of a quotient (Knuth's algorithm D). The divisor's top bit is set, and *rest is less than it. */
static uint64_t next_digit(uint64_t *rest, uint32_t brought_down, uint64_t divisor) {
  uint64_t high = divisor >> 32, low = (uint32_t)divisor;
  uint64_t digit = *rest / high, left = *rest - digit * high;
  while (left >> 32 == 0 && (digit >> 32 != 0 || digit * low > (left << 32 | brought_down))) {
    digit--;
    left += high;
  }
  *rest = (*rest << 32 | brought_down) - digit * divisor;
  return digit;
}

/* The quotient must fit 64 bits. */
static uint64_t short_quotient(wide dividend, uint64_t divisor) {
  int shift = __builtin_clzll(divisor);
  wide scaled = dividend << shift;
  uint64_t rest = scaled >> 64;
  uint64_t first = next_digit(&rest, (uint64_t)scaled >> 32, divisor << shift);
  return first << 32 | next_digit(&rest, (uint32_t)scaled, divisor << shift);
}

wide __wide_unsigned_quotient(wide dividend, wide divisor) {
  if (divisor >> 64 == 0) {
    uint64_t high = dividend >> 64, low = dividend, by = divisor;
    if (high == 0) return low / by;
    uint64_t first = high < by ? 0 : high / by;
    return (wide)first << 64 | short_quotient((wide)(high - first * by) << 64 | low, by);
  }
  /* Dividing by only the divisor's top 64 bits gives the quotient, or one more. */
  int dropped = 64 - leading_zeros(divisor);
  uint64_t quotient = short_quotient(dividend >> 1, divisor >> dropped) >> (dropped - 1);
  if (quotient != 0) quotient--;
  return dividend - quotient * divisor >= divisor ? quotient + 1 : quotient;
}

wide __wide_unsigned_remainder(wide dividend, wide divisor) {
  return dividend - __wide_unsigned_quotient(dividend, divisor) * divisor;
}

__int128 __wide_signed_quotient(__int128 dividend, __int128 divisor) {
  wide quotient = __wide_unsigned_quotient(magnitude(dividend, dividend < 0), magnitude(divisor, divisor < 0));
  return magnitude(quotient, (dividend < 0) != (divisor < 0));
}

__int128 __wide_signed_remainder(__int128 dividend, __int128 divisor) {
  return dividend - (wide)__wide_signed_quotient(dividend, divisor) * divisor;
}

/* The top 64 bits, with the last set if any was dropped, so that they round as the whole does. */
static uint64_t leading_bits(wide value, int *dropped) {
  *dropped = value >> 64 ? 64 - leading_zeros(value) : 0;
  uint64_t top = value >> *dropped;
  return top | ((wide)top << *dropped != value);
}

static double power_of_two(int exponent) {
  return exponent == 64 ? 0x1p64 : (double)(1ull << exponent);
}

double __wide_to_double(wide value, int is_signed) {
  bool is_negative = is_signed && value >> 127;
  int dropped;
  double top = leading_bits(magnitude(value, is_negative), &dropped);
  return (is_negative ? -top : top) * power_of_two(dropped);
}

float __wide_to_float(wide value, int is_signed) {
  bool is_negative = is_signed && value >> 127;
  int dropped;
  float top = leading_bits(magnitude(value, is_negative), &dropped);
  return (is_negative ? -top : top) * (float)power_of_two(dropped);
}

wide __wide_from_double(double value) {
  double size = __builtin_fabs(value);
  uint64_t high = size * 0x1p-64;
  return magnitude((wide)high << 64 | (uint64_t)(size - high * 0x1p64), value < 0);
}

/* Whether the exact result is outside a type of so many bits. The bits of `signs` say which of the three are signed. */
bool __wide_overflows(wide left, wide right, int operator, int signs, int width) {
  bool is_negative = signs & 1 && left >> 127, other_is_negative = signs & 2 && right >> 127;
  wide a = magnitude(left, is_negative), b = magnitude(right, other_is_negative), result;
  if (operator == '-') other_is_negative = !other_is_negative;
  if (operator == '*') {
    result = a * b;
    if (a != 0 && __wide_unsigned_quotient(result, a) != b) return true;
    is_negative ^= other_is_negative;
  } else if (is_negative == other_is_negative) {
    result = a + b;
    if (result < a) return true;
  } else {
    result = a < b ? b - a : a - b;
    is_negative ^= a < b;
  }
  wide greatest = (wide)-1 >> (128 - width);
  if (signs & 4) return result > (greatest >> 1) + is_negative;
  return result > (is_negative ? 0 : greatest);
}
