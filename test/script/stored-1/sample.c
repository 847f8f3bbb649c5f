// sample.wasm is this program in version 1 of the format. It uses each thing that a module asks of its host.
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

struct point { double x, y; };
int host_scale(int);
int calls = 40;
static jmp_buf back;

__attribute__((constructor)) static void prepare(void) { calls++; }
static void leave(int value) { longjmp(back, value); }

struct point turn(struct point p, double angle) {
  calls++;
  return (struct point){p.x * cos(angle) - p.y * sin(angle), p.x * sin(angle) + p.y * cos(angle)};
}

int apply(int (*f)(int), int n) { return f(host_scale(n)); }
int first(const int *p) { return *p; }
void spin(void) { for (;;); }
int sink(int n) { volatile char room[256] = {n}; return sink(n + 1) + room[0]; }

int main(int count, char **arguments) {
  char *big = calloc(1 << 22, 1), word[8];
  if (setjmp(back) == 0) leave(1);
  if (scanf("%7s", word) == 1) printf("%s %s %s %.2f %d\n", arguments[count - 1], getenv("NAME"), word, sqrt(2), big[9]);
  return 7;
}
