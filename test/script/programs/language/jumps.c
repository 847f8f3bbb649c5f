#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static jmp_buf *handler;

/* Each level handles one value, and passes the others up. */
static int guarded(int depth, int thrown) {
  jmp_buf own, *outer = handler;
  char name[depth + 2];
  memset(name, 'a' + depth, depth + 1);
  name[depth + 1] = 0;
  handler = &own;
  if (setjmp(own)) {
    handler = outer;
    if (thrown != depth) longjmp(*outer, 1);
    return printf("caught in %s\n", name);
  }
  if (depth == 0) longjmp(own, 0);
  return guarded(depth - 1, thrown) + 100;
}

static jmp_buf out_of_sort;

static int refuse(const void *a, const void *b) {
  if (*(const int *)a == 3 || *(const int *)b == 3) longjmp(out_of_sort, 3);
  return *(const int *)a - *(const int *)b;
}

/* Jumps come back into the middle of two loops, and must not leak the stack. */
static void retry(void) {
  static int numbers[] = {5, 4, 3, 2, 1};
  volatile int failures = 0;
  for (volatile int i = 0; i < 40; i++) {
    for (volatile int j = 0; j < 40; j++) {
      if (setjmp(out_of_sort) == 3) {
        failures += i ^ j;
        continue;
      }
      volatile char room[20000 + j];
      room[j] = 1;
      qsort(numbers, 5, sizeof(int), refuse);
    }
  }
  printf("%d\n", failures);
}

/* A coroutine: its loops are entered in the middle. */
static int next_pair(void) {
  static int state, i, j;
  switch (state) {
  case 0:
    for (i = 0; i < 4; i++) {
      for (j = 0; j < 5; j++) {
        if ((i + j) % 3) continue;
        state = 1;
        return i * 10 + j;
      case 1:;
      }
      if (i % 2) continue;
      state = 2;
      return 100 + i;
    case 2:;
    }
  }
  return -1;
}

int main(void) {
  for (int thrown = 0; thrown < 4; thrown++) printf("%d\n", guarded(3, thrown));
  retry();
  for (int pair; (pair = next_pair()) >= 0;) printf("%d ", pair);
  puts("");
}
