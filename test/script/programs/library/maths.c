// What must be exact in <math.h>, the type-generic macros, and the environment. accuracy.test.ts measures the rest.
#include <fenv.h>
#include <float.h>
#include <stdio.h>
#include <tgmath.h>

#define KIND(x)                                                                                                        \
  _Generic(x, float                                                                                                    \
           : "f", double                                                                                               \
           : "d", long double                                                                                          \
           : "l", float complex                                                                                        \
           : "cf", double complex                                                                                      \
           : "cd", long double complex                                                                                 \
           : "cl", default                                                                                             \
           : "other")

// Kept from gcc's folding.
static volatile double ten = 10, zero = 0, minus_one = -1;

int main(void) {
  for (int n = -22; n <= 22; n++) printf("%.17g %.17g %.17g\n", pow(ten, n), log10(pow(ten, n)), log2(exp2(ten * n)));
  for (int n = 1; n <= 33; n++)
    printf("%.17g %.14g %.17g %.17g\n", pow(-3 + zero, n), cbrt(n * n * n + zero), hypot(3 * n, 4 * n + zero),
           pow(n * n, 0.5 + zero));
  double factorial = 1;
  for (int n = 1; n <= 22; factorial *= n++) printf("%d", fabs(tgamma(n + zero) / factorial - 1) < 1e-15);
  printf("\n%.17g %.17g %.17g\n", exp(-minus_one), log(exp(-minus_one)), 4 * atan(-minus_one));
  printf("%f %f %f %f %f %f\n", sqrt(minus_one), log(minus_one), log10(minus_one), acos(ten), pow(minus_one, 0.5),
         fmod(ten, zero));

  const double kinds[] = {0, -0.0, DBL_TRUE_MIN, 1, -HUGE_VAL, NAN};
  for (int at = 0; at < 6; at++) {
    double x = kinds[at];
    printf("%d %d %d %d %d %d %d %d\n", fpclassify(x), fpclassify((float)x), !!isnan(x), !!isinf(x), !!isnormal(x),
           !!signbit(x), isless(x, 1.0), isunordered(x, 1.0));
  }

  float f = 2;
  long double l = 2, whole;
  float complex cf = 1 + 2 * I;
  double complex z = CMPLX(-3, 4);
  printf("%s %s %s %s %s %s\n", KIND(sin(f)), KIND(sin(2)), KIND(sqrt(l)), KIND(exp(cf)), KIND(fabs(z)),
         KIND(fabs(cf)));
  printf("%s %s %s %s %s %s\n", KIND(pow(f, f)), KIND(pow(f, 2)), KIND(pow(cf, l)), KIND(ldexp(f, 2)),
         KIND(fma(f, f, l)), KIND(creal(f)));
  printf("%.12Lf %.12Lf %.12Lf %ld %.6f\n", sqrt(l), atan2(l, 1), modfl(-2.75L, &whole), lround(l + 0.5), log(f));
  double complex results[] = {sqrt(z), pow(z, 2.5), pow(2, z),         exp(cf), conj(z),
                              acos(z), tanh(z),     cpow(0, 2 + zero), csinl(z)};
  for (int at = 0; at < 9; at++) printf("%.5f %.5f\n", creal(results[at]), cimag(results[at]));
  printf("%g %.12f\n", fabs(z), carg(z));

  fenv_t saved;
  feclearexcept(FE_ALL_EXCEPT);
  feraiseexcept(FE_INVALID);
  feholdexcept(&saved);
  int held = fetestexcept(FE_ALL_EXCEPT);
  feraiseexcept(FE_DIVBYZERO);
  feupdateenv(&saved);
  int both = fetestexcept(FE_ALL_EXCEPT);
  fesetenv(FE_DFL_ENV);
  printf("%d %d %d %d %d\n", held, both, fetestexcept(FE_INVALID), fegetround() == FE_TONEAREST,
         fesetround(FE_TONEAREST));
}
