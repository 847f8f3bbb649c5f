// The functions that JavaScript has, with C's errors.
#include "internal.h"

// The sign of a new NaN shows when it is printed. These are the signs that glibc gives on x86-64.
__attribute__((noinline)) double __reported(double result, double x, double y) {
  if (x != x || y != y) return x != x ? x : y;
  if (result != result) {
    errno = EDOM;
    return -NAN;
  }
  if (is_finite(x) && is_finite(y)) errno = ERANGE;
  return result;
}

static inline double check_sine(double result, double x) { return magnitude(x) > 1 ? -__reported(NAN, x, x) : result; }

double sqrt(double x) { return x < 0 ? __reported(NAN, x, x) : __wasm_f64_sqrt(x); }
float sqrtf(float x) { return x < 0 ? (float)__reported(NAN, x, x) : __wasm_f32_sqrt(x); }

double sin(double x) { return check_domain(__math_sin(x), x); }
double cos(double x) { return check_domain(__math_cos(x), x); }
double tan(double x) { return check_domain(__math_tan(x), x); }
double asin(double x) { return check_sine(__math_asin(x), x); }
double acos(double x) { return check_sine(__math_acos(x), x); }
double atan(double x) { return __math_atan(x); }

double atan2(double y, double x) {
  double angle = __math_atan2(y, x);
  return angle == 0 && y != 0 ? __reported(angle, x, y) : angle;
}

void sincos(double x, double *sine, double *cosine) {
  *sine = sin(x);
  *cosine = cos(x);
}

double sinh(double x) { return check_finite(__math_sinh(x), x); }
double cosh(double x) { return check_finite(__math_cosh(x), x); }
double tanh(double x) { return __math_tanh(x); }
double asinh(double x) { return __math_asinh(x); }
double acosh(double x) { return check_domain(__math_acosh(x), x); }
double atanh(double x) { return check_finite(__math_atanh(x), x); }
double expm1(double x) { return check_finite(__math_expm1(x), x); }
double log1p(double x) { return check_finite(__math_log1p(x), x); }
double cbrt(double x) { return __math_cbrt(x); }

// JavaScript's is slow, and rounds several times. Here one step of Newton's method corrects the plain root.
double hypot(double x, double y) {
  double a = magnitude(x), b = magnitude(y);
  if (a == INFINITY || b == INFINITY) return INFINITY;
  double large = a > b ? a : b, small = a > b ? b : a;
  if (!(small > large * 0x1p-54)) return check_finite(large + small, x + 0 * y);
  double scale = large > 0x1p400 ? 0x1p600 : large < 0x1p-400 ? 0x1p-600 : 1;
  if (scale != 1) large /= scale, small /= scale;
  double large_rest, small_rest, sum_rest, root_rest;
  double sum = exact_sum(exact_product(large, large, &large_rest), exact_product(small, small, &small_rest), &sum_rest);
  double root = __wasm_f64_sqrt(sum), lack = sum - exact_product(root, root, &root_rest);
  lack += large_rest + small_rest + sum_rest - root_rest;
  return check_finite((root + lack / (2 * root)) * scale, x);
}
