// Whole numbers, signs and comparisons. Rounding is always to nearest.
#include "internal.h"

double fabs(double x) { return magnitude(x); }
double copysign(double x, double sign) { return with_sign(x, sign); }
double floor(double x) { return __wasm_f64_floor(x); }
double ceil(double x) { return __wasm_f64_ceil(x); }
double trunc(double x) { return __wasm_f64_trunc(x); }
double rint(double x) { return __wasm_f64_nearest(x); }
double nearbyint(double x) { return __wasm_f64_nearest(x); }
double roundeven(double x) { return __wasm_f64_nearest(x); }

float fabsf(float x) { return __wasm_f32_abs(x); }
float copysignf(float x, float sign) { return __wasm_f32_copysign(x, sign); }
float floorf(float x) { return __wasm_f32_floor(x); }
float ceilf(float x) { return __wasm_f32_ceil(x); }
float truncf(float x) { return __wasm_f32_trunc(x); }
float rintf(float x) { return __wasm_f32_nearest(x); }
float nearbyintf(float x) { return __wasm_f32_nearest(x); }
float roundevenf(float x) { return __wasm_f32_nearest(x); }

// Adding a whole half would carry the number just below a half up to one.
static inline double half_away(double x) { return __wasm_f64_trunc(x + with_sign(0x1.fffffffffffffp-2, x)); }

// What does not fit gives the least `long`, as on x86-64.
static inline long to_long(double whole) { return magnitude(whole) < 0x1p63 ? (long)whole : -__LONG_MAX__ - 1; }

double round(double x) { return half_away(x); }
float roundf(float x) { return (float)half_away(x); }
long lround(double x) { return to_long(half_away(x)); }
long long llround(double x) { return to_long(half_away(x)); }
long lrint(double x) { return to_long(__wasm_f64_nearest(x)); }
long long llrint(double x) { return to_long(__wasm_f64_nearest(x)); }

double modf(double x, double *whole) {
  *whole = __wasm_f64_trunc(x);
  return with_sign(x == *whole ? 0 : x - *whole, x);
}

double fmax(double x, double y) { return x > y || y != y ? x : y; }
double fmin(double x, double y) { return x < y || y != y ? x : y; }
float fmaxf(float x, float y) { return x > y || y != y ? x : y; }
float fminf(float x, float y) { return x < y || y != y ? x : y; }
double fdim(double x, double y) { return x <= y ? 0 : check_range(x - y, x, y); }
