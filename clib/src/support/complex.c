/* What compiled code calls to multiply and divide complex numbers, with the infinities of C11 G.5.1. */
#include <stdbool.h>

#define INFINITE __builtin_inf()

static bool has_infinity(double x, double y) {
  return __builtin_isinf(x) || __builtin_isinf(y);
}

static bool is_finite(double x, double y) {
  return __builtin_isfinite(x) && __builtin_isfinite(y);
}

/* A part of an infinite number, as a part of its direction. */
static double direction(double part) {
  return __builtin_copysign(__builtin_isinf(part) ? 1 : 0, part);
}

static double known(double part) {
  return part != part ? __builtin_copysign(0, part) : part;
}

/* (a + bi)(c + di), once the plain formula has given two NaNs. */
double _Complex __complex_multiply(double a, double b, double c, double d) {
  bool first = has_infinity(a, b), second = has_infinity(c, d);
  if (!first && !second && !has_infinity(a * c, b * d) && !has_infinity(a * d, b * c)) {
    return __builtin_complex(a * c - b * d, a * d + b * c);
  }
  a = first ? direction(a) : known(a);
  b = first ? direction(b) : known(b);
  c = second ? direction(c) : known(c);
  d = second ? direction(d) : known(d);
  return __builtin_complex(INFINITE * (a * c - b * d), INFINITE * (a * d + b * c));
}

/* x + yi, unless that is two NaNs and (a + bi) / (c + di) is really infinite or zero. */
static double _Complex quotient(double x, double y, double a, double b, double c, double d) {
  if (x == x || y == y) return __builtin_complex(x, y);
  if (c == 0 && d == 0) {
    double scale = __builtin_copysign(INFINITE, c);
    return __builtin_complex(scale * a, scale * b);
  }
  double scale = 0;
  if (has_infinity(a, b) && is_finite(c, d)) a = direction(a), b = direction(b), scale = INFINITE;
  else if (has_infinity(c, d) && is_finite(a, b)) c = direction(c), d = direction(d);
  else return __builtin_complex(x, y);
  return __builtin_complex(scale * (a * c + b * d), scale * (b * c - a * d));
}

/* The parts are floats, whose products a double holds with no fear of overflow. */
double _Complex __complex_divide_float(double a, double b, double c, double d) {
  double norm = c * c + d * d;
  return quotient((a * c + b * d) / norm, (b * c - a * d) / norm, a, b, c, d);
}

/* part * (small / large), in an order that survives a ratio which underflows. */
static double times_ratio(double part, double small, double large) {
  double ratio = small / large;
  return __builtin_fabs(ratio) > 0x1p-1022 ? part * ratio : small * (part / large);
}

/* Smith's method, after scaling operands that are near either end of the range. */
double _Complex __complex_divide(double a, double b, double c, double d) {
  bool is_steep = __builtin_fabs(c) < __builtin_fabs(d);
  double large = __builtin_fabs(is_steep ? d : c);
  bool is_modest = __builtin_fabs(a) < 0x1p970 && __builtin_fabs(b) < 0x1p970 && large < 0x1p970;
  bool is_tiny = large < 0x1p-52 || __builtin_fabs(a) < 0x1p-1022 || __builtin_fabs(b) < 0x1p-1022;
  double scale = large >= 0x1p1023 ? 0.5 : is_modest && is_tiny ? 0x1p52 : 1;
  a *= scale, b *= scale, c *= scale, d *= scale;
  double norm = is_steep ? c * (c / d) + d : d * (d / c) + c;
  double x = is_steep ? times_ratio(a, c, d) + b : times_ratio(b, d, c) + a;
  double y = is_steep ? times_ratio(b, c, d) - a : b - times_ratio(a, d, c);
  return quotient(x / norm, y / norm, a, b, c, d);
}
