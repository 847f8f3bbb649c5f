/* gcc computes with a bitfield of 33 to 63 bits in a type of that width. */
#include <stdio.h>

struct fields {
  unsigned long long a : 33, b : 40, c : 63;
  long long s : 40, t : 50;
  unsigned long whole : 64;
};

#define SHOW(e) printf("%s = %llx\n", #e, (unsigned long long)(e))

int main(void) {
  volatile int minus = -1;
  struct fields f = {0x1ffffffff, 0xffffffffff, 0x7fffffffffffffff, -5, -7, -1ul};
  SHOW(f.a + 1); SHOW(f.a + 1u); SHOW(f.a + 1l); SHOW(f.a + f.b); SHOW(f.b * f.b); SHOW(f.c + f.c);
  SHOW(f.b << 8); SHOW(f.b << 8 >> 8); SHOW(-f.b); SHOW(~f.a); SHOW((f.b + 2) / 2); SHOW(+f.b + 1);
  SHOW(f.b == minus); SHOW(f.b > -1l); SHOW(f.a / minus); SHOW(f.b / -1l); SHOW(f.b % f.s);
  SHOW(f.s + f.b); SHOW(f.s + f.a); SHOW(f.t < f.b); SHOW(f.s < f.b); SHOW(f.s / 2u); SHOW(f.s >> 1);
  SHOW(f.s < 1ul); SHOW(f.whole + f.a); SHOW(f.b + 0.5); SHOW((unsigned long long)f.b + 1);
  SHOW(minus ? f.b : 0); SHOW((minus ? f.b : 0) + 1); SHOW(minus ? minus : f.b);
  SHOW(f.b /= minus); SHOW(f.a++); SHOW(f.a - 1); SHOW((f.b = 0) - 1);
  return 0;
}
