// Powers and logarithms, by a table and a short Taylor series. They are within 0.52 of a unit in the last place, so a
// result that can be exact is. JavaScript's are not: on Node 20, 10 ** -5 is not 1e-5.
#include "internal.h"
#include "tables.h"

static inline double exp_of_sum(double x, double rest) {
  if (!(magnitude(x) < 746)) return x < 0 ? 0 : x * INFINITY;
  // x = steps * log(2)/64 + r. The first product is exact.
  double steps = __wasm_f64_nearest(x * (64 / M_LN2));
  double r = x - steps * 0x1.62e42fefcp-7 + (rest - steps * -0x1.c610ca86c3899p-43), square = r * r;
  double series = r + square * (0.5 + r * (1.0 / 6) + square * (1.0 / 24 + r * (1.0 / 120) + square * (1.0 / 720)));
  int whole = (int)steps, exponent = whole >> 6;
  double power = POWERS[whole & 63].value, result = power + (POWERS[whole & 63].rest + power * series);
  return magnitude(x) < 700 ? result * power_of_two(exponent) : __scaled(result, exponent);
}

static inline double log_as_sum(double x, double *rest) {
  // x = 2^exponent * m, with m between 0.707 and 1.415, and m = centre * (1 + r).
  Bits bits = x < DBL_MIN ? bits_of(x * 0x1p54) - (54ul << 52) : bits_of(x);
  long exponent = (long)(bits - 0x3fe6a20000000000) >> 52;
  double m = from_bits(bits - ((Bits)exponent << 52)), place = __wasm_f64_nearest(m * 128), centre = place * 0x1p-7;
  int row = (int)place - FIRST_CENTRE;
  double r = (m - centre) * LOGARITHMS[row].inverse, square = r * r;
  double head = head_of(r), tail = (m - centre - head * centre) * LOGARITHMS[row].inverse;
  double series =
      1.0 / 3 - r * 0.25 + square * (0.2 - r * (1.0 / 6) + square * (1.0 / 7 - r * 0.125 + square * (1.0 / 9)));
  // Three exact terms, each less than the sum before it unless that is zero.
  double first = exponent * 0x1.62e42fefa38p-1 + LOGARITHMS[row].value, third = -0.5 * head * head;
  double partial = first + head, sum = partial + third;
  double small =
      (first - partial + head) + (partial - sum + third) + (exponent * 0x1.ef35793c7673p-45 + LOGARITHMS[row].rest);
  small += tail - tail * (head + 0.5 * tail) + square * (head + tail) * series;
  double result = sum + small;
  *rest = sum - result + small;
  return result;
}

double __exp_of_sum(double x, double rest) { return exp_of_sum(x, rest); }
double __log_as_sum(double x, double *rest) { return log_as_sum(x, rest); }

// e to the power of `x * (factor + factor_rest)`.
static inline double exp_of_product(double x, double factor, double factor_rest) {
  double rest, product = exact_product(x, factor, &rest);
  return exp_of_sum(product, rest + x * factor_rest);
}

double exp(double x) { return check_range(exp_of_sum(x, 0), x, x); }
double exp2(double x) { return check_range(exp_of_product(x, M_LN2, 0x1.abc9e3b39803fp-56), x, x); }
double exp10(double x) { return check_range(exp_of_product(x, M_LN10, -0x1.f48ad494ea3e9p-53), x, x); }

static inline int is_ordinary(double x) { return x > 0 && x <= DBL_MAX; }
static double unusual_log(double x) { return __reported(x == 0 ? -INFINITY : x < 0 ? NAN : x, x, x); }

double log(double x) {
  double rest;
  return is_ordinary(x) ? log_as_sum(x, &rest) : unusual_log(x);
}

static inline double log_times(double x, double factor, double factor_rest) {
  double log_rest, logarithm = log_as_sum(x, &log_rest), rest, product = exact_product(logarithm, factor, &rest);
  return product + (rest + logarithm * factor_rest + log_rest * factor);
}

double log2(double x) { return is_ordinary(x) ? log_times(x, M_LOG2E, 0x1.777d0ffda0d24p-56) : unusual_log(x); }

double log10(double x) {
  if (is_ordinary(x)) return log_times(x, M_LOG10E, 0x1.95355baaafad3p-57);
  return x < 0 ? -unusual_log(x) : unusual_log(x);
}

static inline double ordinary_power(double x, double y) {
  double rest, logarithm = log_as_sum(x, &rest);
  return exp_of_product(y, logarithm, rest);
}

static inline int is_whole(double x) { return __wasm_f64_trunc(x) == x; }

// C11 F.10.4.4.
__attribute__((noinline)) static double unusual_power(double x, double y) {
  if (y == 0 || x == 1) return 1;
  if (x != x || y != y) return x + y;
  if (x < 0 && is_finite(x) && !is_whole(y)) return __reported(NAN, x, y);
  double size = magnitude(x), sign = is_whole(y) && !is_whole(y / 2) ? with_sign(1, x) : 1;
  if (size == 1) return sign;
  if (size == 0 && y > 0) return sign * 0;
  if (is_ordinary(size) && magnitude(y) < 0x1p70) return sign * pow(size, y);
  return __reported(sign * ((size > 1) == (y > 0) ? INFINITY : 0), x, y);
}

static double power(double x, double y) {
  return is_ordinary(x) && magnitude(y) < 0x1p70 ? check_range(ordinary_power(x, y), x, y) : unusual_power(x, y);
}

// Small enough to be inlined, which leaves one product of the commonest case.
double pow(double x, double y) {
  if (y != 2) return power(x, y);
  return x == 0 ? 0 : check_range(x * x, x, y);
}
