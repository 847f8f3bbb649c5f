/* Every operator and conversion of the scalar types, at the edges of their ranges. */
#include "show.h"
#include <stdbool.h>
#include <string.h>

static const long long EDGES[] = {
    0, 1, -1, 2, 7, -7, 127, 128, -128, 255, 256, 32767, -32768, 65535, 0x7fffffff, -0x7fffffff, 0xffffffff,
    0x100000000, 0x123456789abcdef, -0x123456789abcdef, 0x7fffffffffffffff, 0x20000020000001};

static void mix_real(double value) {
  unsigned long long bits;
  memcpy(&bits, &value, 8);
  mix(value == value ? bits : 1);
}

#define INTEGER(T) \
  for (int i = 0; i < COUNT(EDGES); i++) { \
    T a = EDGES[i], c; \
    mix((bool)a), mix((char)a), mix((unsigned char)a), mix((short)a), mix((unsigned short)a), mix((int)a); \
    mix((unsigned)a), mix((long)a), mix_real((float)a), mix_real((double)a), mix(~a), mix(!a); \
    for (int j = 0; j < COUNT(EDGES); j++) { \
      T b = EDGES[j]; \
      mix(a & b), mix(a | b), mix(a ^ b), mix(a >> j % 31), mix(a + 0u + b), mix(a * 1ul * b), mix(a - 0ul - b); \
      mix(a < b), mix(a <= b), mix(a > b), mix(a >= b), mix(a == b), mix(a != b), mix(a && b), mix(a || b); \
      if (b != 0 && b != (T)-1) mix(a / b), mix(a % b), c = a, mix(c /= b), c = a, mix(c %= b); \
      c = a, mix(c += 3ul * b), mix(c >>= 1), mix(c++), mix(--c), mix(c ^= b), mix(a < 3u), mix(a < -3l); \
    } \
  } \
  show_digest(#T)

#define FLOATING(T) \
  for (int i = 0; i < COUNT(REALS); i++) { \
    T a = REALS[i]; \
    mix_real(-a), mix_real((float)a), mix(!a), mix((bool)a); \
    if (a > -100 && a < 100) mix((signed char)a), mix((int)a), mix((long)a); \
    if (a > -1 && a < 4e9) mix((unsigned)a); \
    if (a > -1 && a < 1.8e19) mix((unsigned long)a); \
    for (int j = 0; j < COUNT(REALS); j++) { \
      T b = REALS[j], c = a; \
      mix_real(a + b), mix_real(a - b), mix_real(a * b), mix_real(a / b), mix_real(c++), mix_real(c *= 0.1); \
      mix(a < b), mix(a <= b), mix(!(a > b)), mix(a >= b), mix(a == b), mix(a != b), mix(a ? 3 : 4); \
    } \
  } \
  show_digest(#T)

static const double REALS[] = {
    0, -0.0, 1, -1.5, 0.1, 99.99, -0.999, 3e9, 1e19, 1e300, 1e-310, __builtin_inf(), __builtin_nan("")};

enum small { LOW = -1, HIGH = 300 };
static int calls;
static int next(void) { return ++calls; }
static int old_style(c, f, s) char c; float f; unsigned short s; { return c + (int)f + s; }

int main(void) {
  INTEGER(bool);
  INTEGER(signed char);
  INTEGER(unsigned char);
  INTEGER(short);
  INTEGER(unsigned short);
  INTEGER(int);
  INTEGER(unsigned);
  INTEGER(long);
  INTEGER(unsigned long);
  FLOATING(float);
  FLOATING(double);

  int a, b, c, list[5] = {1, 2, 3, 4, 5}, *p = list, grid[3][3];
  unsigned char byte = 250;
  volatile short shaky = 5;
  enum small choice = LOW;
  INT(a = b = c = 7);
  INT(a += b -= c *= 2);
  INT(byte += 10);
  INT(a = byte = 1000);
  INT(byte *= 0.5);
  INT((shaky++, shaky <<= 2, shaky--));
  INT(choice < HIGH);
  INT(*p++);
  INT(*++p);
  INT(p[-1] + 2[list]);
  INT((p -= 2) == list);
  INT(&list[4] - p);
  INT(&grid[0] - &grid[2]);
  INT(list[next()]++ + 0);
  INT(list[next()] *= 10);
  INT(next() ?: 9);
  INT((0 && next()) + (1 || next()) + calls);
  INT((long)(void *)-1);
  INT((long)(void *)0xffffffffu);
  INT((unsigned long)&((struct { char c; double d[3]; } *)0)->d[a & 1]);
  INT(sizeof(next()) + calls);
  INT(_Generic(byte + byte, int: 1, default: 2));
  INT(old_style(300, 2.5, -1));
  INT("abc"[a & 1] + L"é"[0] + u"\U0001F600"[1]);
  printf("%d %d %d\n", next(), calls, next());
  INT(calls -= next()), INT(calls + next()), INT(calls - next()), INT(calls * 2 + next());
  TEXT(__func__);
}
