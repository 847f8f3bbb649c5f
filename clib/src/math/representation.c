// The parts of a number, and its neighbours.
#include "internal.h"

double __scaled(double x, long exponent) {
  if (exponent >= -1022 && exponent <= 1023) return x * power_of_two((int)exponent);
  if (x == 0 || !is_finite(x)) return x;
  int own;
  double digits = with_sign((double)(long)digits_of(x, &own), x);
  // Only the second product can round.
  int total = own + (exponent > 4000 ? 4000 : exponent < -4000 ? -4000 : (int)exponent);
  total = total > 1200 ? 1200 : total < -1200 ? -1200 : total;
  return digits * power_of_two(total / 2) * power_of_two(total - total / 2);
}

double scalbln(double x, long exponent) { return x == 0 ? x : check_range(__scaled(x, exponent), x, x); }
double scalbn(double x, int exponent) { return scalbln(x, exponent); }
double ldexp(double x, int exponent) { return scalbln(x, exponent); }

double frexp(double x, int *exponent) {
  *exponent = 0;
  if (x == 0 || !is_finite(x)) return x;
  Bits digits = digits_of(x, exponent);
  *exponent += 53;
  return with_sign(from_bits((digits & FRACTION_BITS) | 1022ul << 52), x);
}

int ilogb(double x) {
  if (x == 0 || !is_finite(x)) {
    errno = EDOM;
    return magnitude(x) == INFINITY ? __INT_MAX__ : FP_ILOGB0;
  }
  int exponent;
  digits_of(x, &exponent);
  return exponent + 52;
}

double logb(double x) { return x == 0 ? -INFINITY : is_finite(x) ? ilogb(x) : x * x; }

double nextafter(double x, double toward) {
  if (x != x || toward != toward) return x + toward;
  if (x == toward) return toward;
  if (x == 0) return with_sign(DBL_TRUE_MIN, toward);
  double next = from_bits(bits_of(x) + ((x < toward) == (x > 0) ? 1 : -1));
  if (!is_finite(next) || magnitude(next) < DBL_MIN) errno = ERANGE;
  return next;
}

float nexttowardf(float x, long double toward) {
  if (x != x || toward != toward) return x + toward;
  if (x == toward) return toward;
  if (x == 0) return toward < 0 ? -FLT_TRUE_MIN : FLT_TRUE_MIN;
  float next = __wasm_f32_reinterpret_i32(__wasm_i32_reinterpret_f32(x) + ((x < toward) == (x > 0) ? 1u : -1u));
  if (!is_finite(next) || __wasm_f32_abs(next) < FLT_MIN) errno = ERANGE;
  return next;
}

float nextafterf(float x, float toward) { return nexttowardf(x, toward); }
double nexttoward(double x, long double toward) { return nextafter(x, toward); }

// WebAssembly need not keep a NaN's payload, so none is set.
double nan(const char *payload) { return NAN; }
float nanf(const char *payload) { return NAN; }
long double nanl(const char *payload) { return NAN; }

int finite(double x) { return is_finite(x); }
