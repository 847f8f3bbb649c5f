#include <stdio.h>
#include <stdlib.h>

typedef struct { int x, y; } Point;
enum color { RED, GREEN };

int total = 5;
int table[6] = {1, 2, 3, 4, 5, 6};
char title[] = "shapes";

int area(Point corner, int scale) {
  int result = corner.x * corner.y;
  result *= scale;
  return result;
}

int factorial(int n) {
  if (n <= 1)
    return 1;
  return n * factorial(n - 1);
}

int main(void) {
  Point corner = {3, 4};
  enum color color = GREEN;
  double ratio = 0.1;
  for (int i = 0; i < 4; i++) {
    total += area(corner, i);
  }
  total += factorial(4);
  table[2] = total + color;
  return ratio > 1 ? 0 : 9;
}
