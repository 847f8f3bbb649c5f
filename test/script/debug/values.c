#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define TWICE(x) ((x) * 2)

enum color { RED, GREEN = 5, BLUE };
enum flags { READ = 1, WRITE = 2, RUN = 8 };
typedef struct point { int x, y; } point;
typedef unsigned long count_t;
struct shape {
  const char *name;
  point corners[2];
  union { int whole; unsigned char bytes[4]; };
  struct { short low, high; } range;
  unsigned small : 3;
  int negative : 5;
  enum color color;
  struct shape *next;
  int (*measure)(int);
};

int table[30] = {1, 2, 3};
static double ratio = 0.1;
char buffer[40] = "hi\n\"there\"";
long ramp[300];

int square(int n) { return n * n; }
static point flipped(point p) { return (point){p.y, p.x}; }
double half(float f) { return f / 2; }
int sum(int count, ...) {
  __builtin_va_list list;
  __builtin_va_start(list, count);
  int total = 0;
  while (count-- > 0) total += __builtin_va_arg(list, int);
  return total;
}

int main(void) {
  typedef short local_t;
  enum { NEAR = 3, FAR } distance = FAR;
  struct shape shape = {"box", {{1, 2}, {3, 4}}, {0x41424344}, {-1, 1}, 5, -3, BLUE, 0, square};
  struct shape *p = &shape;
  shape.next = p;
  int n = 3, grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
  int varying[n][n + 1];
  for (int i = 0; i < n * (n + 1); i++) varying[i / 4][i % 4] = i;
  for (int i = 0; i < 300; i++) ramp[i] = i;
  enum flags flags = READ | RUN, odd = 21;
  count_t big = -1;
  local_t little = -2;
  bool yes = true;
  char letter = 'a', exact[3] = "abc";
  unsigned char high = 200;
  float third = 1.0f / 3;
  double tiny = 1e-10, huge = 1e100;
  _Complex double z = 1.5 + 2.0i;
  __int128 wide = (__int128)1 << 100;
  int *element = &table[2];
  static int calls = 7;
  return flipped(shape.corners[0]).x + (int)strlen(buffer); // STOP
}
