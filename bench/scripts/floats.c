// Bodies under gravity, with vectors passed by value, and a product of matrices.
#include "shrink.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  double x, y, z;
} Vector;

typedef struct {
  Vector place, speed;
  double mass;
} Body;

static Vector plus(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y, a.z + b.z}; }
static Vector minus(Vector a, Vector b) { return (Vector){a.x - b.x, a.y - b.y, a.z - b.z}; }
static Vector times(Vector a, double k) { return (Vector){a.x * k, a.y * k, a.z * k}; }
static double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static void advance(Body *bodies, int count, double step) {
  for (int i = 0; i < count; i++) {
    for (int j = i + 1; j < count; j++) {
      Vector apart = minus(bodies[i].place, bodies[j].place);
      double square = dot(apart, apart) + 0.01, pull = step / (square * sqrt(square));
      bodies[i].speed = minus(bodies[i].speed, times(apart, bodies[j].mass * pull));
      bodies[j].speed = plus(bodies[j].speed, times(apart, bodies[i].mass * pull));
    }
  }
  for (int i = 0; i < count; i++) bodies[i].place = plus(bodies[i].place, times(bodies[i].speed, step));
}

static void multiply(int n, const double *a, const double *b, double *product) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      double sum = 0;
      for (int k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
      product[i * n + j] = sum;
    }
  }
}

int main(void) {
  Body bodies[8];
  for (int i = 0; i < 8; i++) bodies[i] = (Body){{i, i * i % 5, i % 3}, {0, 0.1 * (i % 2), 0}, 1 + 0.25 * i};
  for (int step = 0; step < 1500000 / SHRINK; step++) advance(bodies, 8, 1e-6);

  int n = 300;
  double *a = malloc(n * n * sizeof *a), *b = malloc(n * n * sizeof *b), *product = malloc(n * n * sizeof *product);
  for (int i = 0; i < n * n; i++) a[i] = i % 7 * 0.5, b[i] = i % 11 * 0.25;
  double total = 0;
  for (int round = 0; round < 30 / SHRINK; round++) {
    multiply(n, a, b, product);
    total += product[round];
    a[round] += 1;
  }
  printf("%.6f %.3f\n", dot(bodies[0].place, bodies[1].place), total);
  free(a), free(b), free(product);
}
