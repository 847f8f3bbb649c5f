// Random numbers, in the sequences that glibc gives.
#include <stdbool.h>
#include <stdlib.h>

// Each number is the sum of those 31 and 3 places before it.
enum { LONG_LAG = 31, SHORT_LAG = 3, DISCARDED = 310 };

static unsigned history[LONG_LAG], oldest, recent;
static bool is_seeded;

static inline int step(void) {
  unsigned sum = history[oldest] += history[recent];
  if (++oldest == LONG_LAG) oldest = 0;
  if (++recent == LONG_LAG) recent = 0;
  return sum >> 1;
}

static void seed_with(unsigned seed) {
  long value = seed ? (int)seed : 1;
  for (int i = 0; i < LONG_LAG; i++) {
    history[i] = value;
    value = value * 16807 % RAND_MAX;
    if (value < 0) value += RAND_MAX;
  }
  oldest = SHORT_LAG;
  recent = 0;
  is_seeded = true;
  for (int i = 0; i < DISCARDED; i++) step();
}

static inline int next(void) {
  if (!is_seeded) seed_with(1);
  return step();
}

int rand(void) { return next(); }
long random(void) { return next(); }
void srand(unsigned seed) { seed_with(seed); }
void srandom(unsigned seed) { seed_with(seed); }

// 11, 10 and 10 bits, from three steps of the generator in the C standard.
int rand_r(unsigned *seed) {
  int result = 0;
  for (int i = 0; i < 3; i++) {
    *seed = *seed * 1103515245 + 12345;
    result = result << 10 | (*seed >> 16 & (i ? 1023 : 2047));
  }
  return result;
}

static unsigned short shared[3];

static unsigned long step48(unsigned short *state) {
  unsigned long value = state[0] | (unsigned long)state[1] << 16 | (unsigned long)state[2] << 32;
  value = (value * 0x5deece66d + 11) & 0xffffffffffff;
  for (int i = 0; i < 3; i++) state[i] = value >> 16 * i;
  return value;
}

double erand48(unsigned short state[3]) { return step48(state) * 0x1p-48; }
long nrand48(unsigned short state[3]) { return step48(state) >> 17; }
long jrand48(unsigned short state[3]) { return (int)(step48(state) >> 16); }
double drand48(void) { return step48(shared) * 0x1p-48; }
long lrand48(void) { return step48(shared) >> 17; }
long mrand48(void) { return (int)(step48(shared) >> 16); }

void srand48(long seed) {
  shared[0] = 0x330e;
  shared[1] = seed;
  shared[2] = seed >> 16;
}
