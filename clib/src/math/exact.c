// Remainders and fused multiplication, which are worked out exactly, in integers.
#include "internal.h"

// Of two finite, positive numbers. The quotient is right in its low bits.
static double divide(double x, double y, unsigned *quotient) {
  *quotient = 0;
  if (x < y) return x;
  int x_exponent, y_exponent;
  Bits rest = digits_of(x, &x_exponent), divisor = digits_of(y, &y_exponent);
  // Zeros at the end of the divisor make room for longer steps.
  int left = x_exponent - y_exponent, spare = __builtin_ctzl(divisor);
  if (spare > left) spare = left;
  divisor >>= spare, left -= spare;
  Bits whole = 0;
  for (int room = 11;; room = 11 + spare) {
    int step = left < room ? left : room;
    rest <<= step;
    Bits part = rest / divisor;
    whole = (whole << step) + part;
    rest -= part * divisor;
    if ((left -= step) == 0) break;
  }
  *quotient = (unsigned)whole;
  return __scaled((double)(long)rest, y_exponent + spare);
}

static inline int cannot_divide(double x, double y) { return !is_finite(x) || !(magnitude(y) > 0); }

double fmod(double x, double y) {
  if (cannot_divide(x, y)) return __reported(NAN, x, y);
  unsigned quotient;
  return with_sign(divide(magnitude(x), magnitude(y), &quotient), x);
}

double remquo(double x, double y, int *low_bits) {
  *low_bits = 0;
  if (cannot_divide(x, y)) return __reported(NAN, x, y);
  unsigned quotient;
  double rest = divide(magnitude(x), magnitude(y), &quotient), lack = magnitude(y) - rest;
  quotient &= 7;
  if (rest > lack || (rest == lack && quotient & 1)) rest = -lack, quotient++;
  *low_bits = is_negative(x) == is_negative(y) ? (int)quotient : -(int)quotient;
  return is_negative(x) ? -rest : rest;
}

double remainder(double x, double y) {
  int low_bits;
  return remquo(x, y, &low_bits);
}

typedef unsigned __int128 Wide;

// The last bit tells whether anything was lost, which is all that rounding needs to know.
static Wide shifted_down(Wide digits, int shift) {
  if (shift > 127) return 1;
  Wide kept = digits >> shift;
  return kept | (kept << shift != digits);
}

// `digits * 2^exponent`, to the nearest double.
static double rounded(Wide digits, int exponent) {
  Bits high = (Bits)(digits >> 64);
  int excess = (high ? 128 - __builtin_clzl(high) : 64 - __builtin_clzl((Bits)digits)) - 53;
  if (exponent + excess < -1074) excess = -1074 - exponent;
  // Two bits more than are kept.
  Bits kept = (Bits)(excess >= 2 ? shifted_down(digits, excess - 2) : digits << (2 - excess));
  return __scaled((double)(long)((kept + 1 + (kept >> 2 & 1)) >> 2), exponent + excess);
}

double fma(double x, double y, double z) {
  if (x == 0 || y == 0 || !is_finite(x) || !is_finite(y)) return x * y + z;
  if (!is_finite(z)) return z;
  if (z == 0) return x * y;
  int x_exponent, y_exponent, z_exponent;
  Wide product = (Wide)digits_of(x, &x_exponent) * digits_of(y, &y_exponent) << 20;
  Wide addend = (Wide)digits_of(z, &z_exponent) << 73;
  int exponent = x_exponent + y_exponent - 20, lead = z_exponent - 73 - exponent;
  if (lead > 0) product = shifted_down(product, lead), exponent += lead;
  else addend = shifted_down(addend, -lead);
  if ((is_negative(x) != is_negative(y)) == is_negative(z)) return with_sign(rounded(product + addend, exponent), z);
  if (product == addend) return 0;
  if (product > addend) return with_sign(rounded(product - addend, exponent), -z);
  return with_sign(rounded(addend - product, exponent), z);
}

// The product is exact as a double. An inexact sum is made odd, so that it cannot pass for a tie between two floats.
float fmaf(float x, float y, float z) {
  double rest, sum = exact_sum((double)x * y, z, &rest);
  if (is_finite(sum) && rest != 0) sum = from_bits((bits_of(sum) - (is_negative(rest) != is_negative(sum))) | 1);
  return (float)sum;
}
