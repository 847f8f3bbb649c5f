/* Statements, jumps, and what happens as scopes are left. */
#include "show.h"
#include <alloca.h>
#include <setjmp.h>
#include <string.h>

#define CLEANED __attribute__((cleanup(goodbye)))

static void goodbye(int *value) { printf("goodbye %d\n", *value), *value = -1; }

static int classify(unsigned value) {
  switch (value) {
    case 0: return 1;
    default: return 2;
    case 5 ... 9: value++;
    case 10: return value;
    case 0x7ffffff0 ... 0x8000000f: return 4;
    case -1: return 5;
  }
}

static int wide_switch(long value) {
  switch ((__int128)value << 64) { case (__int128)3 << 64: return 30; case -((__int128)9 << 64) ... -1: return 31; }
  switch (value) { case 1l << 40: return 1; case 0: { case 1: break; } case -0x7fffffffffffffff: return 3; }
  return 0;
}

static void duff(char *to, const char *from, int count) {
  int rounds = (count + 3) / 4;
  switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3: *to++ = *from++;
    case 2: *to++ = *from++;
    case 1: *to++ = *from++; } while (--rounds > 0);
  }
}

static int interpret(const char *code) {
  static void *const handlers[] = {&&stop, &&add, &&twice};
  static const int distances[] = {&&stop - &&stop, &&add - &&stop, &&twice - &&stop};
  int total = 0;
  goto *handlers[*code++ - '0'];
add: total += 3; goto *(&&stop + distances[*code++ - '0']);
twice: total *= 2; goto *handlers[*code++ - '0'];
stop: return total;
}

static int tangle(int n) {
  int steps = 0;
  if (n & 1) goto odd;
  while (n > 1) { n /= 2, steps++; if (n % 2 == 0 || n == 1) continue; odd: n = n * 3 + 1, steps++; }
  return steps;
}

static int cleanups(int way) {
  CLEANED int outer = 1;
  for (CLEANED int i = 10; i < 12; i++) {
    CLEANED int inner = 100 + way;
    if (way == 0) continue;
    if (way == 1) break;
    if (way == 2) goto out;
    if (way == 3) return inner + outer;
    INT(({ CLEANED int last = 7; if (way == 4) goto out; last; }));
  }
  puts("after");
out: return outer;
}

static long matrix(int rows, int columns, int cells[rows--][columns]) {
  columns = 1;
  return sizeof *cells * 1000 + cells[rows - 1][2] + (&cells[2] - &cells[0]);
}

/* Each would take gigabytes if its arrays were not given back. */
static int arrays(int n) {
  int total = 0, i = 0;
  for (int j = 0; j < 20000; j++) { char big[n * 10000]; big[j] = j; total += big[j] & 1; if (j & 1) continue; }
again:;
  char big[n * 10000];
  big[i] = 1;
  { char more[n * 10000]; more[i] = big[i]; total += more[i]; if (++i < 20000) goto again; }
  return total;
}

static jmp_buf escape;
static void dive(int depth, int value) { char room[depth + 1]; room[0] = 0; depth ? dive(depth - 1, value) : longjmp(escape, value + room[0]); }
static int counter(void) { static int count = 5; { static int count; count += 2; } return count++; }
static int (*pick(int which))(unsigned) { return which ? classify : 0; }
extern int never_defined(void);

int main(void) {
  unsigned samples[] = {0, 3, 5, 9, 10, 0x7fffffef, 0x7fffffff, 0x80000000, 0x80000010, -1};
  for (int i = 0; i < COUNT(samples); i++) INT(pick(1)(samples[i]));
  INT(wide_switch(3) + wide_switch(-2) * 100), INT(wide_switch(1l << 40) + wide_switch(1) + wide_switch(-0x7fffffffffffffff));
  char buffer[12] = "";
  duff(buffer, "abcdefghijk", 7), TEXT(buffer);
  INT(interpret("1212210")), INT(tangle(27)), INT(tangle(6));
  for (int way = 0; way < 6; way++) INT(cleanups(way));

  int n = 3;
  typedef int row[++n];
  n = 5;
  row cells[n];
  for (int i = 0; i < 20; i++) cells[i / 4][i % 4] = i;
  int (*view)[n * 2] = (void *)cells;
  INT(sizeof cells), INT(matrix(n, 4, cells)), INT(view[1][3]), INT(((int (*)[n])cells)[2][1]), INT(sizeof(char[n][n + 1]));
  INT(sizeof *view++), INT((char *)view - (char *)cells), INT(arrays(n));
  char *kept[3];
  for (int i = 0; i < 3; i++) strcpy(kept[i] = alloca(n + i), (char *[]){"a", "bb", "ccc"}[i]);
  printf("%s %s %s\n", kept[0], kept[1], kept[2]);

  for (int *cells = (int[40]){0}; *cells < 3; cells = (int[40]){n++ - 4}) { int noise[40]; memset(noise, n, sizeof noise); INT(*cells); }

  volatile int rounds = 0;
  switch (setjmp(escape)) {
    case 0: rounds++, dive(5, 0);
    case 1: rounds += 10, dive(50, 7);
    case 7: INT(rounds);
  }
  INT(({ __label__ done; int i = 0; for (;;) if (++i == 4) goto done; done: i; }));
  int i = 0;
  do if (i == 1) continue; else if (i == 3) break; else INT(counter()); while (++i < 9);
  if (0) never_defined();
  if (sizeof(int) == 2 && i) never_defined();
  if (0) { inside: puts("inside"); } else if (i++ == 3) goto inside;
  int tied;
  __asm__ volatile("" : "=r"(tied), "+r"(i) : "0"(n) : "memory");
  return tied + i;
}
