// A quicksort, a heapsort and the C library's qsort.
#include "shrink.h"
#include <stdio.h>
#include <stdlib.h>

enum { COUNT = 1000000 / SHRINK };

static int numbers[COUNT];

static void swap(int *a, int *b) {
  int kept = *a;
  *a = *b;
  *b = kept;
}

static void quickSort(int *items, int count) {
  if (count < 2) return;
  int pivot = items[count / 2], low = 0, high = count - 1;
  while (low <= high) {
    while (items[low] < pivot) low++;
    while (items[high] > pivot) high--;
    if (low <= high) swap(&items[low++], &items[high--]);
  }
  quickSort(items, high + 1);
  quickSort(items + low, count - low);
}

static void sink(int *items, int at, int count) {
  for (int child; (child = 2 * at + 1) < count; at = child) {
    if (child + 1 < count && items[child + 1] > items[child]) child++;
    if (items[at] >= items[child]) return;
    swap(&items[at], &items[child]);
  }
}

static void heapSort(int *items, int count) {
  for (int at = count / 2 - 1; at >= 0; at--) sink(items, at, count);
  while (--count > 0) {
    swap(&items[0], &items[count]);
    sink(items, 0, count);
  }
}

static int compare(const void *a, const void *b) {
  int left = *(const int *)a, right = *(const int *)b;
  return (left > right) - (left < right);
}

static void librarySort(int *items, int count) { qsort(items, count, sizeof *items, compare); }

int main(void) {
  void (*sorts[])(int *, int) = {quickSort, heapSort, librarySort};
  unsigned seed = 1, total = 0;
  for (int round = 0; round < 9; round++) {
    for (int i = 0; i < COUNT; i++) numbers[i] = (seed = seed * 1664525 + 1013904223) >> 1;
    sorts[round % 3](numbers, COUNT);
    for (int i = 0; i < COUNT; i++) total = total * 31 + numbers[i];
  }
  printf("%u\n", total);
}
