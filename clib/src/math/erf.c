// The error function. Each polynomial interpolates its function at the Chebyshev points of its range, to 58 bits.
#include "internal.h"

// erf(x)/x - 1, in x^2, up to 1.
static const double SMALL[] = {0x1.06eba8214db69p-3,   -0x1.812746b0379e6p-2,  0x1.ce2f21a042b3p-4,
                               -0x1.b82ce31284ep-6,    0x1.565bcd0dbaa38p-8,   -0x1.c02db3dac435fp-11,
                               0x1.f9a321d5b8e1ep-14,  -0x1.f4d1e3183f7aep-17, 0x1.b9df224ca4b97p-20,
                               -0x1.5f1ecb6f0764cp-23, 0x1.f7b4bf3b13964p-27,  -0x1.389d4f2641625p-30,
                               0x1.05ffd737fb32ep-34};

// erfc(x) * exp(x^2): in x - 1 from 0.5, in x - 2 from 1.5, and in x - 3.25 from 2.5 to 4.
static const double NEAR_ONE[] = {0x1.b5d8780f956b2p-2,   -0x1.17c4e3f17c05p-2,   0x1.3c27283c32cbdp-3,
                                  -0x1.44837f8906fccp-4,  0x1.33cad0ef5f604p-5,   -0x1.10fcf1b559836p-6,
                                  0x1.c8cb958b893d1p-8,   -0x1.6af2654dad28ep-9,  0x1.135263365ae98p-10,
                                  -0x1.908223a54dd6cp-12, 0x1.184fa62a30f35p-13,  -0x1.7ab1b42ac1c6cp-15,
                                  0x1.ef1520bdad316p-17,  -0x1.39cb26d313b35p-18, 0x1.80f28d1204b75p-20,
                                  -0x1.cd9df537d6bd2p-22, 0x1.2805d34f13fa4p-23,  -0x1.504357b3d162cp-25};
static const double NEAR_TWO[] = {0x1.058671b52c776p-2,   -0x1.b57034efd3f72p-4,  0x1.5672b9ea13de6p-5,
                                  -0x1.fa9d3ac955e3ap-7,  0x1.64907215a3cb7p-8,   -0x1.e028e8a55b3fcp-10,
                                  0x1.369ffa07c5993p-11,  -0x1.838221763c0f6p-13, 0x1.d37ba55be347bp-15,
                                  -0x1.115cf7fada5c9p-16, 0x1.36976cf00a602p-18,  -0x1.577ac9843765dp-20,
                                  0x1.724bb6eb7817cp-22,  -0x1.84fe551e66b73p-24, 0x1.9045a960bc5c8p-26,
                                  -0x1.ae33644dd879p-28,  0x1.a7523b0384a8ep-30};
static const double NEAR_THREE[] = {0x1.54a7a08d4bb45p-3,   -0x1.82a8522b868ap-5,   0x1.a7eddc9ee6425p-7,
                                    -0x1.c24b49c47a8b6p-9,  0x1.d085857a183dcp-11,  -0x1.d25ebba130b4fp-13,
                                    0x1.c882f0230d5fbp-15,  -0x1.b45d02c6b57f1p-17, 0x1.97dd792802565p-19,
                                    -0x1.753c854864fa6p-21, 0x1.4ec07428027dbp-23,  -0x1.2694317feb089p-25,
                                    0x1.fd052ababe092p-28,  -0x1.ae401108f3aacp-30, 0x1.6756dbdfd5451p-32,
                                    -0x1.46a241f342f6dp-34, 0x1.0788c659e7f91p-36};

// x * erfc(x) * exp(x^2), in 1/x^2, from 4.
static const double LARGE[] = {0x1.20dd750429b6dp-1,   -0x1.20dd750429ac9p-2,  0x1.b14c2f860e58p-2,
                               -0x1.0ecf9d9d5b31ep+0,  0x1.d9eb48dab95a2p+1,   -0x1.0a9389b1cccf1p+4,
                               0x1.6e76dd89dd84p+6,    -0x1.29171224cc6cfp+9,  0x1.128e0ecfc948ap+12,
                               -0x1.12a64406bdc59p+15, 0x1.113f7dbc79e8dp+18,  -0x1.e30ccc83df21cp+20,
                               0x1.4d37909941343p+23,  -0x1.308ba69103309p+25, 0x1.0ceef58a1451ep+26};

static double excess_over_x(double x) { return x * polynomial(SMALL, COUNT(SMALL), x * x); }

// erfc, from 0.5.
static double tail(double x) {
  if (x > 28) return 0;
  double ratio = x < 1.5   ? polynomial(NEAR_ONE, COUNT(NEAR_ONE), x - 1)
                 : x < 2.5 ? polynomial(NEAR_TWO, COUNT(NEAR_TWO), x - 2)
                 : x < 4   ? polynomial(NEAR_THREE, COUNT(NEAR_THREE), x - 3.25)
                           : polynomial(LARGE, COUNT(LARGE), 1 / (x * x)) / x;
  double rest, square = exact_product(x, x, &rest);
  return ratio * __exp_of_sum(-square, -rest);
}

double erf(double x) {
  if (x != x) return x;
  return magnitude(x) < 1 ? x + excess_over_x(x) : with_sign(1 - tail(magnitude(x)), x);
}

double erfc(double x) {
  if (x != x) return x;
  if (magnitude(x) < 0.5) return 0.5 + (0.5 - x - excess_over_x(x));
  return x < 0 ? 2 - tail(-x) : check_range(tail(x), x, x);
}
