// qsort is a merge sort, so equal elements keep their order. With no memory for that, it is a heap sort.
#define _GNU_SOURCE
#include "../internal.h"
#include <stdlib.h>
#include <string.h>

typedef struct {
  int (*plain)(const void *, const void *);
  int (*with_context)(const void *, const void *, void *);
  void *context;
  size_t size;
  char *scratch;
} Sort;

static inline int compare(const Sort *sort, const void *a, const void *b) {
  return sort->plain ? sort->plain(a, b) : sort->with_context(a, b, sort->context);
}

void __wasm_copy(void *to, const void *from, size_t size);

// A copy of a constant size is a few instructions.
static inline __attribute__((always_inline)) void move(char *to, const char *from, size_t size) {
  if (size == 4) __wasm_copy(to, from, 4);
  else if (size == 8) __wasm_copy(to, from, 8);
  else if (size == 16) __wasm_copy(to, from, 16);
  else memcpy(to, from, size);
}

// The left half is merged from the array too, so the comparison sees only pointers into it. The order of two elements
// is as likely one way as the other, so it is used with no branch.
static inline __attribute__((always_inline)) void merge(const Sort *sort, char *start, char *middle, char *end,
                                                        size_t size) {
  char *left = start, *right = middle, *to = sort->scratch;
  do {
    size_t step = -(size_t)(compare(sort, left, right) > 0);
    move(to, left + ((right - left) & step), size);
    to += size;
    right += size & step;
    left += size & ~step;
  } while (left < middle && right < end);
  for (; left < middle; left += size, to += size) move(to, left, size);
  size_t length = to - sort->scratch;
  if (length > 64) {
    memcpy(start, sort->scratch, length);
  } else {
    for (size_t at = 0; at < length; at += size) move(start + at, sort->scratch + at, size);
  }
}

static void merge_sort(const Sort *sort, char *start, size_t count) {
  size_t size = sort->size, half = count / 2;
  char *middle = start + half * size, *end = start + count * size;
  if (half > 1) merge_sort(sort, start, half);
  if (count - half > 1) merge_sort(sort, middle, count - half);
  if (size == 4) merge(sort, start, middle, end, 4);
  else if (size == 8) merge(sort, start, middle, end, 8);
  else if (size == 16) merge(sort, start, middle, end, 16);
  else merge(sort, start, middle, end, size);
}

static void swap(char *a, char *b, size_t size) {
  for (size_t i = 0; i < size; i++) {
    char kept = a[i];
    a[i] = b[i];
    b[i] = kept;
  }
}

static void sift_down(const Sort *sort, char *start, size_t parent, size_t count) {
  size_t size = sort->size;
  for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
    if (child + 1 < count && compare(sort, start + child * size, start + (child + 1) * size) < 0) child++;
    if (compare(sort, start + parent * size, start + child * size) >= 0) return;
    swap(start + parent * size, start + child * size, size);
  }
}

static void heap_sort(const Sort *sort, char *start, size_t count) {
  for (size_t parent = count / 2; parent--;) sift_down(sort, start, parent, count);
  while (--count) {
    swap(start, start + count * sort->size, sort->size);
    sift_down(sort, start, 0, count);
  }
}

static void run(Sort *sort, void *start, size_t count) {
  if (count < 2 || !sort->size) return;
  char small[512];
  int earlier = errno;
  sort->scratch = count * sort->size <= sizeof small ? small : malloc(count * sort->size);
  errno = earlier;
  if (sort->scratch) merge_sort(sort, start, count);
  else heap_sort(sort, start, count);
  if (sort->scratch != small) free(sort->scratch);
}

void qsort(void *start, size_t count, size_t size, int (*order)(const void *, const void *)) {
  run(&(Sort){.plain = order, .size = size}, start, count);
}

void qsort_r(void *start, size_t count, size_t size, int (*order)(const void *, const void *, void *), void *context) {
  run(&(Sort){.with_context = order, .context = context, .size = size}, start, count);
}

void *bsearch(const void *key, const void *start, size_t count, size_t size, int (*order)(const void *, const void *)) {
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = (low + high) / 2;
    char *element = (char *)start + middle * size;
    int side = order(key, element);
    if (!side) return element;
    if (side < 0) high = middle;
    else low = middle + 1;
  }
  return NULL;
}
