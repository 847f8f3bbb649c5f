// Complex functions, with the special values of C11's annex G. The inverse ones follow Kahan's "Branch Cuts for Complex
// Elementary Functions".
#include "internal.h"
#include <complex.h>

typedef double _Complex Complex;

static inline int is_infinite(double x) { return magnitude(x) == INFINITY; }
static inline double larger_part(double x, double y) { return fmax(magnitude(x), magnitude(y)); }

// Multiplying by I would make a NaN of an infinity.
static inline Complex times_i(Complex z) { return CMPLX(-__imag__ z, __real__ z); }
static inline Complex over_i(Complex z) { return CMPLX(__imag__ z, -__real__ z); }

double creal(Complex z) { return __real__ z; }
double cimag(Complex z) { return __imag__ z; }
double cabs(Complex z) { return hypot(__real__ z, __imag__ z); }
double carg(Complex z) { return atan2(__imag__ z, __real__ z); }
Complex conj(Complex z) { return CMPLX(__real__ z, -__imag__ z); }

Complex cproj(Complex z) {
  return is_infinite(__real__ z) || is_infinite(__imag__ z) ? CMPLX(INFINITY, with_sign(0, __imag__ z)) : z;
}

Complex csqrt(Complex z) {
  double x = __real__ z, y = __imag__ z, size = larger_part(x, y);
  if (is_infinite(y)) return CMPLX(INFINITY, y);
  if (x == 0 && y == 0) return CMPLX(0, y);
  double scale = size > 0x1p1000 ? 2 : size < 0x1p-1000 ? 0x1p-54 : 1, square = scale * scale;
  double large = is_infinite(x) ? INFINITY : sqrt((magnitude(x) / square + hypot(x / square, y / square)) / 2) * scale;
  double small = magnitude(y) / (2 * large);
  return x < 0 ? CMPLX(small, with_sign(large, y)) : CMPLX(large, with_sign(small, y));
}

// `factor * e^x`, where the power alone may overflow.
static double times_exp(double factor, double x) {
  if (factor == 0) return factor;
  if (!(x > 709)) return factor * __exp_of_sum(x, 0);
  double step = __exp_of_sum(709, 0);
  return x > 1418 ? factor * step * step * __exp_of_sum(x - 1418, 0) : factor * step * __exp_of_sum(x - 709, 0);
}

Complex cexp(Complex z) {
  double x = __real__ z, y = __imag__ z;
  if (is_infinite(x) && !is_finite(y)) return x < 0 ? CMPLX(0, with_sign(0, y)) : CMPLX(x, NAN);
  return CMPLX(times_exp(__math_cos(y), x), times_exp(__math_sin(y), x));
}

// x^2 + y^2 - 1, with nothing lost where they cancel.
static double beyond_unit_circle(double x, double y) {
  double x_rest, y_rest, first_rest, second_rest, rests_rest;
  double sum = exact_sum(exact_product(x, x, &x_rest), -1, &first_rest);
  sum = exact_sum(sum, exact_product(y, y, &y_rest), &second_rest);
  sum += exact_sum(x_rest, y_rest, &rests_rest);
  return sum + first_rest + second_rest + rests_rest;
}

static double log_of_modulus(double x, double y) {
  double size = larger_part(x, y);
  if (size > 0.5 && size < 2) return __math_log1p(beyond_unit_circle(x, y)) / 2;
  if (size > 0x1p1000) return log(hypot(x / 2, y / 2)) + M_LN2;
  return size < 0x1p-1000 ? log(hypot(x * 0x1p54, y * 0x1p54)) - 54 * M_LN2 : log(hypot(x, y));
}

Complex clog(Complex z) { return CMPLX(log_of_modulus(__real__ z, __imag__ z), __math_atan2(__imag__ z, __real__ z)); }
Complex cpow(Complex z, Complex power) { return cexp(power * clog(z)); }

static double times_cosh(double factor, double x) {
  if (factor == 0) return factor;
  return magnitude(x) > 709 ? times_exp(factor * __math_cosh(709), magnitude(x) - 709) : factor * __math_cosh(x);
}

static double times_sinh(double factor, double x) {
  if (x == 0 && factor != factor) return x;
  return magnitude(x) < 709 ? factor * __math_sinh(x) : with_sign(1, x) * times_cosh(factor, x);
}

Complex ccosh(Complex z) {
  double x = __real__ z, y = __imag__ z;
  if (is_infinite(x) && !is_finite(y)) return CMPLX(INFINITY, NAN);
  return CMPLX(times_cosh(__math_cos(y), x), times_sinh(__math_sin(y), x));
}

Complex csinh(Complex z) {
  double x = __real__ z, y = __imag__ z;
  if (is_infinite(x) && !is_finite(y)) return CMPLX(INFINITY, NAN);
  return CMPLX(times_sinh(__math_cos(y), x), times_cosh(__math_sin(y), x));
}

Complex ctanh(Complex z) {
  double x = __real__ z, y = __imag__ z;
  if (!is_finite(y)) return is_infinite(x) ? CMPLX(with_sign(1, x), with_sign(0, y)) : CMPLX(x == 0 ? x : NAN, NAN);
  if (x != x) return CMPLX(x, y == 0 ? y : x);
  double sine = __math_sin(y), cosine = __math_cos(y);
  if (magnitude(x) > 22) return CMPLX(with_sign(1, x), times_exp(4 * sine * cosine, -2 * magnitude(x)));
  double rise = __math_sinh(x), divisor = rise * rise + cosine * cosine;
  return CMPLX(rise * __math_cosh(x) / divisor, sine * cosine / divisor);
}

Complex ccos(Complex z) { return ccosh(times_i(z)); }
Complex csin(Complex z) { return over_i(csinh(times_i(z))); }
Complex ctan(Complex z) { return over_i(ctanh(times_i(z))); }

// Beside this, 1 counts for nothing.
#define FAR 0x1p60

// The imaginary part of the arc sine, which the arc cosine has negated.
static double arc_height(double x, double y, Complex below, Complex above) {
  if (larger_part(x, y) > FAR) return with_sign(log_of_modulus(x, y) + M_LN2, y);
  return __math_asinh(__real__ below * __imag__ above - __imag__ below * __real__ above);
}

Complex casin(Complex z) {
  double x = __real__ z, y = __imag__ z;
  Complex below = csqrt(CMPLX(1 - x, -y)), above = csqrt(CMPLX(1 + x, y));
  double run =
      larger_part(x, y) > FAR ? magnitude(y) : __real__ below * __real__ above - __imag__ below * __imag__ above;
  return CMPLX(x == 0 ? x : __math_atan2(x, run), arc_height(x, y, below, above));
}

Complex cacos(Complex z) {
  double x = __real__ z, y = __imag__ z;
  Complex below = csqrt(CMPLX(1 - x, -y)), above = csqrt(CMPLX(1 + x, y));
  double angle =
      larger_part(x, y) > FAR ? __math_atan2(magnitude(y), x) : 2 * __math_atan2(__real__ below, __real__ above);
  return CMPLX(x == 0 ? M_PI_2 : angle, -arc_height(x, y, below, above));
}

Complex cacosh(Complex z) {
  Complex arc = cacos(z);
  return CMPLX(magnitude(__imag__ arc), __imag__ z == __imag__ z ? with_sign(__real__ arc, __imag__ z) : __real__ arc);
}

Complex catanh(Complex z) {
  double x = magnitude(__real__ z), y = __imag__ z, angle = y == y ? with_sign(M_PI_2, y) : y, real;
  if (is_infinite(x) || is_infinite(y)) {
    real = 0;
  } else if (larger_part(x, y) > FAR) {
    double half = hypot(x / 2, y / 2);
    real = x / half / half / 4;
    if (x != x) angle = x;
  } else {
    if (x == 1 && magnitude(y) < 1 / FAR) real = (M_LN2 - log(magnitude(y))) / 2;
    else real = x == 0 ? 0 : __math_log1p(4 * x / ((1 - x) * (1 - x) + y * y)) / 4;
    angle = x == 1 && y != 0 ? __math_atan2(with_sign(2, y), -magnitude(y)) / 2
                             : __math_atan2(2 * y, 0 - beyond_unit_circle(x, y)) / 2;
  }
  return CMPLX(with_sign(real, __real__ z), angle);
}

Complex casinh(Complex z) { return over_i(casin(times_i(z))); }
Complex catan(Complex z) { return over_i(catanh(times_i(z))); }

#define FORMS(Kind, name)                                                                                              \
  float Kind name##f(float _Complex z) { return name(z); }                                                             \
  long double Kind name##l(long double _Complex z) { return name(z); }
#define REAL(name) FORMS(, name)
#define COMPLEX(name) FORMS(_Complex, name)

float _Complex cpowf(float _Complex z, float _Complex power) { return cpow(z, power); }
long double _Complex cpowl(long double _Complex z, long double _Complex power) { return cpow(z, power); }

// clang-format off
REAL(creal) REAL(cimag) REAL(cabs) REAL(carg)
COMPLEX(conj) COMPLEX(cproj) COMPLEX(csqrt) COMPLEX(cexp) COMPLEX(clog)
COMPLEX(ccos) COMPLEX(csin) COMPLEX(ctan) COMPLEX(ccosh) COMPLEX(csinh) COMPLEX(ctanh)
COMPLEX(cacos) COMPLEX(casin) COMPLEX(catan) COMPLEX(cacosh) COMPLEX(casinh) COMPLEX(catanh)
