// The gamma function. Its logarithm is found to about 60 bits after the point, by Stirling's series.
#include "internal.h"

int signgam;

typedef struct {
  double value, rest;
} Sum;

static Sum plus(Sum a, Sum b) {
  double rest, value = exact_sum(a.value, b.value, &rest);
  value = exact_sum(value, rest + a.rest + b.rest, &rest);
  return (Sum){value, rest};
}

static Sum minus(Sum a, Sum b) { return plus(a, (Sum){-b.value, -b.rest}); }

static Sum times(Sum a, Sum b) {
  double rest, value = exact_product(a.value, b.value, &rest);
  return (Sum){value, rest + a.value * b.rest + a.rest * b.value};
}

static Sum single(double x) { return (Sum){x, 0}; }

static Sum log_of_magnitude(Sum x) {
  double rest, value = __log_as_sum(magnitude(x.value), &rest);
  return (Sum){value, rest + x.rest / x.value};
}

enum { STIRLING_FROM = 12 };

// B(2n) / (2n * (2n - 1)), of Bernoulli's numbers.
static const double STIRLING[] = {1.0 / 12,        -1.0 / 360, 1.0 / 1260,       -1.0 / 1680,     1.0 / 1188,
                                  -691.0 / 360360, 1.0 / 156,  -3617.0 / 122400, 43867.0 / 244188};

static const Sum PI = {M_PI, 0x1.1a62633145c07p-53};
static const Sum LOG_ROOT_TWO_PI = {0x1.d67f1c864beb5p-1, -0x1.65b5a1b7ff5dfp-55};

static Sum stirling(Sum x) {
  double series = polynomial(STIRLING, COUNT(STIRLING), 1 / (x.value * x.value)) / x.value;
  Sum leading = minus(times(plus(x, single(-0.5)), log_of_magnitude(x)), x);
  return plus(leading, plus(LOG_ROOT_TWO_PI, single(series)));
}

// Of the magnitude, where there is no pole.
static Sum log_gamma(double x) {
  if (magnitude(x) < 0x1p-70) return minus(single(0), log_of_magnitude(single(x)));
  if (x < -20) {
    // gamma(x) * gamma(-x) = -pi / (x * sin(pi * x)).
    Sum angle = times(PI, single(x - __wasm_f64_nearest(x)));
    Sum sine = {__math_sin(angle.value), angle.rest * __math_cos(angle.value)};
    return minus(minus(log_of_magnitude(PI), log_of_magnitude(times(single(x), sine))), stirling(single(-x)));
  }
  // gamma(x) = gamma(x + 1) / x.
  Sum product = single(1), moved = single(x);
  for (; moved.value < STIRLING_FROM; moved = plus(moved, single(1))) product = times(product, moved);
  return minus(stirling(moved), log_of_magnitude(product));
}

static int is_pole(double x) { return x <= 0 && __wasm_f64_floor(x) == x; }

static int sign_of_gamma(double x) {
  if (is_pole(x)) return x == 0 && is_negative(x) ? -1 : 1;
  return x < 0 && (long)__wasm_f64_floor(x) & 1 ? -1 : 1;
}

double tgamma(double x) {
  if (x == 0) return __reported(1 / x, x, x);
  if (is_pole(x)) return -__reported(NAN, x, x);
  if (!(x < 172)) return __reported(INFINITY, x, x);
  Sum logarithm = log_gamma(x);
  return check_range(sign_of_gamma(x) * __exp_of_sum(logarithm.value, logarithm.rest), x, x);
}

// lgamma(1 + t)/t and lgamma(2 + t)/t, interpolated at the Chebyshev points within 1/8 of those roots.
static const double NEAR_ONE[] = {
    -0x1.2788cfc6fb619p-1, 0x1.a51a6625307d3p-1,  -0x1.9a4d55beab2d7p-2, 0x1.151322ac7d5fap-2,  -0x1.a8b9c17aa5cf2p-3,
    0x1.5b40cb10d3195p-3,  -0x1.2703a1dda5804p-3, 0x1.010b35c31ce7ep-3,  -0x1.c8066eb031248p-4, 0x1.9a0303ac0789cp-4,
    -0x1.748d425921b7ap-4, 0x1.550cff2e2dd78p-4,  -0x1.3ac53f2bd21afp-4, 0x1.3411f763d44ffp-4,  -0x1.1fa5ecae7f057p-4};
static const double NEAR_TWO[] = {0x1.b0ee6072093cep-2,   0x1.4a34cc4a60fa6p-2,   -0x1.13e001a55761dp-4,
                                  0x1.51322ac7d84adp-6,   -0x1.e404fc214dc5dp-8,  0x1.7add6ead79f33p-9,
                                  -0x1.38ac5d43b850cp-10, 0x1.0b36b0898e6f7p-11,  -0x1.d3f91678b9092p-13,
                                  0x1.a123c9a1c3f86p-14,  -0x1.7c9a9d349f517p-15, 0x1.5b843fa0fd00cp-16};

static double signed_log_gamma(double x, int *sign) {
  *sign = sign_of_gamma(x);
  if (is_pole(x) || !is_finite(x)) return __reported(INFINITY, x, x);
  if (x == 1) return 0;
  if (magnitude(x - 1) < 0.125) return (x - 1) * polynomial(NEAR_ONE, COUNT(NEAR_ONE), x - 1);
  if (magnitude(x - 2) < 0.125) return (x - 2) * polynomial(NEAR_TWO, COUNT(NEAR_TWO), x - 2);
  return x > 0x1p900 ? check_finite(x * (log(x) - 1), x) : log_gamma(x).value;
}

double lgamma_r(double x, int *sign) { return signed_log_gamma(x, sign); }
double lgamma(double x) { return signed_log_gamma(x, &signgam); }
