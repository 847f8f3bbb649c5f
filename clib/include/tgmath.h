#ifndef _TGMATH_H
#define _TGMATH_H

#include <complex.h>
#include <math.h>

// An integer counts as a double. The sum of such zeros has the type that decides which function is called.
#define __tg_zero(x)                                                                                                   \
  _Generic((x), float: 0.0f, long double: 0.0L, float _Complex: 0.0iF, double _Complex: 0.0i,                          \
           long double _Complex: 0.0iL, default: 0.0)
#define __tg_real(zero, name) _Generic(zero, float: name##f, double: name, long double: name##l)
#define __tg_either(zero, real, name)                                                                                  \
  _Generic(zero, float: real##f, double: real, long double: real##l, float _Complex: name##f, double _Complex: name,   \
           long double _Complex: name##l)

#define acos(x) __tg_either(__tg_zero(x), acos, cacos)(x)
#define asin(x) __tg_either(__tg_zero(x), asin, casin)(x)
#define atan(x) __tg_either(__tg_zero(x), atan, catan)(x)
#define acosh(x) __tg_either(__tg_zero(x), acosh, cacosh)(x)
#define asinh(x) __tg_either(__tg_zero(x), asinh, casinh)(x)
#define atanh(x) __tg_either(__tg_zero(x), atanh, catanh)(x)
#define cos(x) __tg_either(__tg_zero(x), cos, ccos)(x)
#define sin(x) __tg_either(__tg_zero(x), sin, csin)(x)
#define tan(x) __tg_either(__tg_zero(x), tan, ctan)(x)
#define cosh(x) __tg_either(__tg_zero(x), cosh, ccosh)(x)
#define sinh(x) __tg_either(__tg_zero(x), sinh, csinh)(x)
#define tanh(x) __tg_either(__tg_zero(x), tanh, ctanh)(x)
#define exp(x) __tg_either(__tg_zero(x), exp, cexp)(x)
#define log(x) __tg_either(__tg_zero(x), log, clog)(x)
#define sqrt(x) __tg_either(__tg_zero(x), sqrt, csqrt)(x)
#define fabs(x) __tg_either(__tg_zero(x), fabs, cabs)(x)
#define pow(x, y) __tg_either(__tg_zero(x) + __tg_zero(y), pow, cpow)(x, y)
#define carg(x) __tg_either(__tg_zero(x), carg, carg)(x)
#define cimag(x) __tg_either(__tg_zero(x), cimag, cimag)(x)
#define conj(x) __tg_either(__tg_zero(x), conj, conj)(x)
#define cproj(x) __tg_either(__tg_zero(x), cproj, cproj)(x)
#define creal(x) __tg_either(__tg_zero(x), creal, creal)(x)

#define cbrt(x) __tg_real(__tg_zero(x), cbrt)(x)
#define ceil(x) __tg_real(__tg_zero(x), ceil)(x)
#define erf(x) __tg_real(__tg_zero(x), erf)(x)
#define erfc(x) __tg_real(__tg_zero(x), erfc)(x)
#define exp2(x) __tg_real(__tg_zero(x), exp2)(x)
#define expm1(x) __tg_real(__tg_zero(x), expm1)(x)
#define floor(x) __tg_real(__tg_zero(x), floor)(x)
#define ilogb(x) __tg_real(__tg_zero(x), ilogb)(x)
#define lgamma(x) __tg_real(__tg_zero(x), lgamma)(x)
#define llrint(x) __tg_real(__tg_zero(x), llrint)(x)
#define llround(x) __tg_real(__tg_zero(x), llround)(x)
#define log10(x) __tg_real(__tg_zero(x), log10)(x)
#define log1p(x) __tg_real(__tg_zero(x), log1p)(x)
#define log2(x) __tg_real(__tg_zero(x), log2)(x)
#define logb(x) __tg_real(__tg_zero(x), logb)(x)
#define lrint(x) __tg_real(__tg_zero(x), lrint)(x)
#define lround(x) __tg_real(__tg_zero(x), lround)(x)
#define nearbyint(x) __tg_real(__tg_zero(x), nearbyint)(x)
#define rint(x) __tg_real(__tg_zero(x), rint)(x)
#define round(x) __tg_real(__tg_zero(x), round)(x)
#define tgamma(x) __tg_real(__tg_zero(x), tgamma)(x)
#define trunc(x) __tg_real(__tg_zero(x), trunc)(x)
#define frexp(x, y) __tg_real(__tg_zero(x), frexp)(x, y)
#define ldexp(x, y) __tg_real(__tg_zero(x), ldexp)(x, y)
#define nexttoward(x, y) __tg_real(__tg_zero(x), nexttoward)(x, y)
#define scalbn(x, y) __tg_real(__tg_zero(x), scalbn)(x, y)
#define scalbln(x, y) __tg_real(__tg_zero(x), scalbln)(x, y)
#define atan2(x, y) __tg_real(__tg_zero(x) + __tg_zero(y), atan2)(x, y)
#define copysign(x, y) __tg_real(__tg_zero(x) + __tg_zero(y), copysign)(x, y)
#define fdim(x, y) __tg_real(__tg_zero(x) + __tg_zero(y), fdim)(x, y)
#define fmax(x, y) __tg_real(__tg_zero(x) + __tg_zero(y), fmax)(x, y)
#define fmin(x, y) __tg_real(__tg_zero(x) + __tg_zero(y), fmin)(x, y)
#define fmod(x, y) __tg_real(__tg_zero(x) + __tg_zero(y), fmod)(x, y)
#define hypot(x, y) __tg_real(__tg_zero(x) + __tg_zero(y), hypot)(x, y)
#define nextafter(x, y) __tg_real(__tg_zero(x) + __tg_zero(y), nextafter)(x, y)
#define remainder(x, y) __tg_real(__tg_zero(x) + __tg_zero(y), remainder)(x, y)
#define remquo(x, y, q) __tg_real(__tg_zero(x) + __tg_zero(y), remquo)(x, y, q)
#define fma(x, y, z) __tg_real(__tg_zero(x) + __tg_zero(y) + __tg_zero(z), fma)(x, y, z)

#endif
