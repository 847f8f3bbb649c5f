/* __int128, complex numbers and vectors. */
#include "show.h"
#include <string.h>

typedef unsigned __int128 u128;
typedef int ints __attribute__((vector_size(16)));
typedef float floats __attribute__((vector_size(16)));
typedef unsigned char octets __attribute__((vector_size(8)));
typedef double doubles __attribute__((vector_size(32)));

#define COMPLEX(...) ({ double _Complex z_ = (__VA_ARGS__); show_real(#__VA_ARGS__, __real__ z_), REAL(__imag__ z_); })
#define VECTOR(...) ({ __auto_type v_ = (__VA_ARGS__); show_bytes(#__VA_ARGS__, &v_, sizeof v_); })

static void mix_wide(u128 value) { mix(value), mix(value >> 64); }
static void mix_real(double value) { unsigned long long bits; memcpy(&bits, &value, 8); mix(value == value ? bits : 1); }
static void mix_complex(double _Complex z) { mix_real(__real__ z), mix_real(__imag__ z); }

/* Runs of ones and zeros find the carries. */
static u128 random_wide(void) {
  static unsigned long long state = 1;
  u128 value = 0;
  for (int i = 0; i < 4; i++) {
    state = state * 6364136223846793005 + 1442695040888963407;
    value = value << 32 | (state >> 62 == 0 ? 0 : state >> 62 == 1 ? 0xffffffff : (unsigned)(state >> 25));
  }
  return state >> 20 & 1 ? value : value >> (state >> 12 & 127);
}

static void integers(void) {
  for (int i = 0; i < 5000; i++) {
    u128 a = random_wide(), b = random_wide(), c = a;
    __int128 x = a, y = b, z;
    mix_wide(a + b), mix_wide(a - b), mix_wide(a * b), mix_wide(-a), mix_wide(~a & b | a ^ 5), mix_wide(c++), mix_wide(c);
    mix_wide(a << (i & 127)), mix_wide(a >> (b & 127)), mix_wide(x >> (i & 127)), mix(1ul << (b & 63));
    mix(a < b), mix(a >= b), mix(x > y), mix(x <= y), mix(a == b), mix(!a), mix(a ? 1 : 2), mix((short)x), mix_wide((int)x);
    if (b != 0) mix_wide(a / b), mix_wide(a % b);
    if (y != 0 && y != -1) mix_wide(x / y), mix_wide(x % y);
    mix_real(a), mix_real(x), mix_real((float)a), mix_real((float)x), mix_wide((__int128)(x * 0.4)), mix_wide(a * 0.9);
    mix(__builtin_add_overflow(a, y, &z)), mix_wide(z), mix(__builtin_sub_overflow(x, b, &c)), mix_wide(c);
    mix(__builtin_mul_overflow(x, (long)y, &z)), mix_wide(z), mix(__builtin_mul_overflow((long)x, (long)y, &c)), mix_wide(c);
    mix(__builtin_sub_overflow_p(x, y, 0)), mix_wide(__builtin_bswap128(a)), mix_wide(i & 1 ? a : i);
    if (i % 1000 == 999) show_digest("__int128");
  }
}

static double _Complex square(float _Complex z) { return z * z; }

static void complexes(void) {
  static const double parts[] = {0, -0.0, 1, -2.5, 0.1, 3e200, __builtin_inf(), __builtin_nan("")};
  for (int i = 0; i < 4096; i++) {
    double _Complex a = __builtin_complex(parts[i & 7], parts[i >> 3 & 7]), b = __builtin_complex(parts[i >> 6 & 7], parts[i >> 9]);
    float _Complex c = a, d = b;
    mix_complex(a + b), mix_complex(a - b), mix_complex(a * b), mix_complex(a / b), mix_complex(c * d), mix_complex(c / d);
    mix_complex(a * parts[i >> 9]), mix_complex(a / parts[i >> 9]), mix_complex(parts[i >> 9] + a), mix(a == b), mix(c != d), mix(!a);
    if (i % 512 == 511) show_digest("complex");
  }
  static float _Complex stored = 1.5f - 2.0if;
  int _Complex whole = 3 + 4i;
  COMPLEX(square(stored)), COMPLEX(~stored), COMPLEX(-stored), COMPLEX(stored *= 2), COMPLEX(stored++), COMPLEX(whole * whole / whole);
  __imag__ stored = 9, __real__ stored += 1;
  COMPLEX(whole ? stored : 1), INT((int)stored), REAL(__builtin_cimag(__builtin_conj(stored)));
}

static ints doubled(ints v) { return v + v; }

static void vectors(int one) {
  static ints base = {1, -2, 3};
  ints a = base, b = {4, one, -6, 7};
  octets small = {250, 1, 2, 3, 4, 5, 6, 128};
  floats f = {0.5f, 2, -3, 4};
  VECTOR(a * b - 1), VECTOR(a / b), VECTOR(a % b), VECTOR(-a ^ ~b), VECTOR(b >> one), VECTOR(a < b), VECTOR(a += b);
  VECTOR(small + 10), VECTOR(small << 1), VECTOR(small > 3), VECTOR(f * f / 2), VECTOR(f >= 2), VECTOR((ints)f), VECTOR(one ? a : b);
  VECTOR(__builtin_convertvector(f, ints)), VECTOR(__builtin_convertvector(a, doubles)), VECTOR((octets)0x1122334455667788);
  VECTOR(__builtin_shuffle(a, b)), VECTOR(__builtin_shuffle(a, b, b)), VECTOR(__builtin_shufflevector(a, b, 7, 0));
  a[one] = 99;
  INT(doubled(a)[one] + doubled(b)[3] + a[2]++), INT((long)small);
}

int main(void) {
  integers();
  complexes();
  vectors(1);
}
