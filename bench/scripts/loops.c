// Integer loops, all in main, which is called once: a sieve, Collatz chains and a longest common subsequence.
#include "shrink.h"
#include <stdio.h>

enum { LIMIT = 4000000 / SHRINK, LENGTH = 12000 / SHRINK };

static char composite[LIMIT];
static char first[LENGTH], second[LENGTH];
static int rows[2][LENGTH + 1];

int main(void) {
  int primes = 0;
  for (int round = 0; round < 25; round++) {
    for (int i = 0; i < LIMIT; i++) composite[i] = 0;
    for (int i = 2; i < LIMIT; i++) {
      if (composite[i]) continue;
      primes++;
      for (int j = 2 * i; j < LIMIT; j += i) composite[j] = 1;
    }
  }

  int longest = 0;
  for (long start = 1; start < 1500000 / SHRINK; start++) {
    int length = 1;
    for (long n = start; n != 1; length++) n = n % 2 ? 3 * n + 1 : n / 2;
    if (length > longest) longest = length;
  }

  unsigned seed = 1;
  for (int i = 0; i < LENGTH; i++) {
    first[i] = (seed = seed * 1664525 + 1013904223) >> 30;
    second[i] = (seed = seed * 1664525 + 1013904223) >> 30;
  }
  for (int i = 0; i < LENGTH; i++) {
    int *above = rows[i % 2], *row = rows[1 - i % 2];
    for (int j = 0; j < LENGTH; j++) {
      int skipped = above[j + 1] > row[j] ? above[j + 1] : row[j];
      row[j + 1] = first[i] == second[j] ? above[j] + 1 : skipped;
    }
  }
  printf("%d %d %d\n", primes, longest, rows[LENGTH % 2][LENGTH]);
}
