// The forms for `float` and `long double`. A float is worked out as a double and rounded; a long double is a double.
#include "internal.h"

#define LONG_1(name)                                                                                                   \
  long double name##l(long double x) { return name(x); }
#define LONG_2(name, Second)                                                                                           \
  long double name##l(long double x, Second y) { return name(x, y); }
#define BOTH_1(name)                                                                                                   \
  float name##f(float x) { return (float)name(x); }                                                                    \
  LONG_1(name)

// For the results that may be beyond a float's range.
#define CHECKED_1(name)                                                                                                \
  float name##f(float x) { return narrowed(name(x)); }                                                                 \
  LONG_1(name)
#define CHECKED_2(name, Second, LongSecond)                                                                            \
  float name##f(float x, Second y) { return narrowed(name(x, y)); }                                                    \
  LONG_2(name, LongSecond)

#define INTEGRAL(Result, name)                                                                                         \
  Result name##f(float x) { return name(x); }                                                                          \
  Result name##l(long double x) { return name(x); }

// clang-format off
BOTH_1(sin) BOTH_1(cos) BOTH_1(tan) BOTH_1(asin) BOTH_1(acos) BOTH_1(atan) BOTH_1(tanh) BOTH_1(asinh) BOTH_1(acosh)
BOTH_1(atanh) BOTH_1(log) BOTH_1(log2) BOTH_1(log10) BOTH_1(log1p) BOTH_1(logb) BOTH_1(cbrt) BOTH_1(erf)

CHECKED_1(sinh) CHECKED_1(cosh) CHECKED_1(exp) CHECKED_1(exp2) CHECKED_1(exp10) CHECKED_1(expm1) CHECKED_1(erfc)
CHECKED_1(lgamma) CHECKED_1(tgamma)

CHECKED_2(atan2, float, long double) CHECKED_2(hypot, float, long double) CHECKED_2(pow, float, long double)
CHECKED_2(fmod, float, long double) CHECKED_2(remainder, float, long double) CHECKED_2(fdim, float, long double)

CHECKED_2(ldexp, int, int) CHECKED_2(scalbn, int, int) CHECKED_2(scalbln, long, long) CHECKED_2(frexp, int *, int *)

INTEGRAL(int, ilogb) INTEGRAL(long, lrint) INTEGRAL(long, lround)
INTEGRAL(long long, llrint) INTEGRAL(long long, llround)

// These have forms of their own for a float.
LONG_1(sqrt) LONG_1(fabs) LONG_1(floor) LONG_1(ceil) LONG_1(trunc) LONG_1(rint) LONG_1(nearbyint) LONG_1(round)
LONG_1(roundeven)

LONG_2(copysign, long double) LONG_2(fmax, long double) LONG_2(fmin, long double) LONG_2(nextafter, long double)
LONG_2(nexttoward, long double)

long double fmal(long double x, long double y, long double z) { return fma(x, y, z); }
// clang-format on

float remquof(float x, float y, int *low_bits) { return (float)remquo(x, y, low_bits); }
long double remquol(long double x, long double y, int *low_bits) { return remquo(x, y, low_bits); }

float modff(float x, float *whole) {
  double part, fraction = modf(x, &part);
  *whole = part;
  return fraction;
}

void sincosf(float x, float *sine, float *cosine) {
  *sine = sin(x);
  *cosine = cos(x);
}

long double modfl(long double x, long double *whole) {
  double part, fraction = modf(x, &part);
  *whole = part;
  return fraction;
}

void sincosl(long double x, long double *sine, long double *cosine) {
  *sine = sin(x);
  *cosine = cos(x);
}
