// Recursion, and calls through pointers.
#include "shrink.h"
#include <stdio.h>

static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static int takeuchi(int x, int y, int z) {
  return y < x ? takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y)) : z;
}

static unsigned add(unsigned a, unsigned b) { return a + b; }
static unsigned mix(unsigned a, unsigned b) { return a * 31 ^ b; }
static unsigned turn(unsigned a, unsigned b) { return (a << 5 | a >> 27) - b; }

unsigned (*steps[])(unsigned, unsigned) = {add, mix, turn, mix};

int main(int argc, char **argv) {
  unsigned state = 1;
  for (unsigned i = 0; i < 100000000 / SHRINK; i++) state = steps[i % 4](state, i);
  printf("%d %d %u\n", fibonacci((SHRINK > 1 ? 30 : 41) + argc), takeuchi((SHRINK > 1 ? 25 : 31) + argc, 21, 10), state);
}
