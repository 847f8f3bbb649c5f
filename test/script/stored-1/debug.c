// debug.wasm is this program in version 1 of the format, as a debug build.
#include <setjmp.h>
#include <stdlib.h>

struct point { int x, y; } origin = {1, 2};
int total;
static jmp_buf back;

static int add(int n) {
  int sum = total + n;
  total = sum;
  return sum;
}

int main(void) {
  add(3);
  if (setjmp(back) == 0) longjmp(back, 1);
  total = atoi("40");
  return total + origin.y;
}
