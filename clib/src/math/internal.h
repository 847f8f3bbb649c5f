// What the mathematical functions share.
#ifndef MATH_INTERNAL_H
#define MATH_INTERNAL_H

#define _GNU_SOURCE
#include <errno.h>
#include <float.h>
#include <math.h>

double __wasm_f64_abs(double), __wasm_f64_sqrt(double), __wasm_f64_copysign(double, double);
double __wasm_f64_floor(double), __wasm_f64_ceil(double), __wasm_f64_trunc(double), __wasm_f64_nearest(double);
float __wasm_f32_abs(float), __wasm_f32_sqrt(float), __wasm_f32_copysign(float, float);
float __wasm_f32_floor(float), __wasm_f32_ceil(float), __wasm_f32_trunc(float), __wasm_f32_nearest(float);
long __wasm_i64_reinterpret_f64(double);
double __wasm_f64_reinterpret_i64(long);
int __wasm_i32_reinterpret_f32(float);
float __wasm_f32_reinterpret_i32(int);

// JavaScript's, which set no errno.
double __math_sin(double), __math_cos(double), __math_tan(double);
double __math_asin(double), __math_acos(double), __math_atan(double), __math_atan2(double, double);
double __math_sinh(double), __math_cosh(double), __math_tanh(double);
double __math_asinh(double), __math_acosh(double), __math_atanh(double);
double __math_expm1(double), __math_log1p(double), __math_cbrt(double);

typedef unsigned long Bits;

#define FRACTION_BITS 0xffffffffffffful
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#define bits_of(x) ((Bits)__wasm_i64_reinterpret_f64(x))
#define from_bits(bits) __wasm_f64_reinterpret_i64(bits)
#define magnitude(x) __wasm_f64_abs(x)
#define with_sign(x, sign) __wasm_f64_copysign(x, sign)

static inline int is_finite(double x) { return magnitude(x) <= DBL_MAX; }
static inline int is_negative(double x) { return (long)bits_of(x) < 0; }

// From -1022 to 1023.
static inline double power_of_two(int exponent) { return from_bits((Bits)(exponent + 1023) << 52); }

// The magnitude of a finite number that is not zero is `digits * 2^exponent`, and the top bit of the digits is bit 52.
static inline Bits digits_of(double x, int *exponent) {
  Bits bits = bits_of(magnitude(x));
  if (bits > FRACTION_BITS) {
    *exponent = (int)(bits >> 52) - 1075;
    return (bits & FRACTION_BITS) | 1ul << 52;
  }
  int shift = __builtin_clzl(bits) - 11;
  *exponent = -1074 - shift;
  return bits << shift;
}

// Sets errno for a result that is no number, infinite or zero, unless an operand was as bad.
double __reported(double result, double x, double y);

static inline double check_domain(double result, double x) {
  return result == result ? result : __reported(result, x, x);
}
static inline double check_finite(double result, double x) {
  return is_finite(result) ? result : __reported(result, x, x);
}

// For a result that cannot truly be zero.
static inline double check_range(double result, double x, double y) {
  return is_finite(result) && result != 0 ? result : __reported(result, x, y);
}

static inline float narrowed(double wide) {
  float result = (float)wide;
  if (result == 0 ? wide != 0 : __wasm_f32_abs(result) > FLT_MAX && is_finite(wide)) errno = ERANGE;
  return result;
}

// Twice the precision is kept as the sum of two numbers. Each of these gives the rounded result, and what it lacks.
static inline double exact_sum(double a, double b, double *rest) {
  double sum = a + b, from_b = sum - a;
  *rest = (a - (sum - from_b)) + (b - from_b);
  return sum;
}

// Its first 26 bits, so that the product of two is exact.
static inline double head_of(double x) { return from_bits((bits_of(x) + (1ul << 26)) & -(1ul << 27)); }

static inline double exact_product(double a, double b, double *rest) {
  double product = a * b, a_head = head_of(a), b_head = head_of(b), a_tail = a - a_head, b_tail = b - b_head;
  *rest = a_head * b_head - product + a_head * b_tail + a_tail * b_head + a_tail * b_tail;
  return product;
}

// The constant term comes first.
static inline double polynomial(const double *terms, int count, double x) {
  double sum = terms[--count];
  while (count > 0) sum = sum * x + terms[--count];
  return sum;
}

// `x * 2^exponent`, rounded once.
double __scaled(double x, long exponent);

// e to the power of `x + rest`.
double __exp_of_sum(double x, double rest);

// The logarithm of a finite, positive number, to 68 bits.
double __log_as_sum(double x, double *rest);

#endif
