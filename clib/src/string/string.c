// Measuring, copying and comparing strings. A program may define the names that are not standard C's as it likes, so
// nothing here calls those.
#define _GNU_SOURCE
#include "words.h"
#include <stdlib.h>
#include <string.h>

size_t strlen(const char *text) {
  const char *at = text;
  if (!word_fits(at)) {
    for (; (size_t)at & 7; at++) {
      if (!*at) return at - text;
    }
  }
  Word marks;
  while (!(marks = zeros_of(WORD_AT(at)))) at = next_word(at);
  return at - text + first_marked(marks);
}

static size_t length_within(const char *text, size_t most) {
  const char *end = memchr(text, 0, most);
  return end ? (size_t)(end - text) : most;
}

size_t strnlen(const char *text, size_t most) { return length_within(text, most); }

// Gives the end of the copy.
static char *copy_terminated(char *to, const char *from, size_t length) {
  memcpy(to, from, length);
  to[length] = 0;
  return to + length;
}

static char *copy_padded(char *to, const char *from, size_t size) {
  size_t length = length_within(from, size);
  memcpy(to, from, length);
  return memset(to + length, 0, size - length);
}

static size_t copy_truncated(char *to, const char *from, size_t size) {
  size_t length = strlen(from);
  if (size > 0) copy_terminated(to, from, length < size ? length : size - 1);
  return length;
}

char *strcpy(char *restrict to, const char *restrict from) { return memcpy(to, from, strlen(from) + 1); }
char *stpcpy(char *restrict to, const char *restrict from) { return copy_terminated(to, from, strlen(from)); }
char *stpncpy(char *restrict to, const char *restrict from, size_t size) { return copy_padded(to, from, size); }
size_t strlcpy(char *restrict to, const char *restrict from, size_t size) { return copy_truncated(to, from, size); }

char *strncpy(char *restrict to, const char *restrict from, size_t size) {
  copy_padded(to, from, size);
  return to;
}

char *strcat(char *restrict to, const char *restrict from) {
  strcpy(to + strlen(to), from);
  return to;
}

char *strncat(char *restrict to, const char *restrict from, size_t most) {
  copy_terminated(to + strlen(to), from, length_within(from, most));
  return to;
}

size_t strlcat(char *restrict to, const char *restrict from, size_t size) {
  size_t length = length_within(to, size);
  return length + copy_truncated(to + length, from, size - length);
}

static char *duplicate(const char *text, size_t length) {
  char *copy = malloc(length + 1);
  if (copy) copy_terminated(copy, text, length);
  return copy;
}

char *strdup(const char *text) { return duplicate(text, strlen(text)); }
char *strndup(const char *text, size_t most) { return duplicate(text, length_within(text, most)); }

int strcmp(const char *left, const char *right) {
  for (;;) {
    if (word_fits(left) & word_fits(right)) {
      Word a = WORD_AT(left), b = WORD_AT(right), marks = (a ^ b) | zeros_of(a);
      if (marks) return difference_at(marks, a, b);
      left += 8, right += 8;
    } else {
      unsigned char a = *left++, b = *right++;
      if (a != b || !a) return a - b;
    }
  }
}

int strncmp(const char *left, const char *right, size_t most) {
  while (most > 0) {
    if (most >= 8 && word_fits(left) & word_fits(right)) {
      Word a = WORD_AT(left), b = WORD_AT(right), marks = (a ^ b) | zeros_of(a);
      if (marks) return difference_at(marks, a, b);
      left += 8, right += 8, most -= 8;
    } else {
      unsigned char a = *left++, b = *right++;
      if (a != b || !a) return a - b;
      most--;
    }
  }
  return 0;
}

static inline int folded(unsigned char letter) { return letter - 'A' + 0u < 26 ? letter | 32 : letter; }

static int compare_folded(const char *left, const char *right, size_t most) {
  for (; most > 0; most--) {
    int a = folded(*left++), b = folded(*right++);
    if (a != b || !a) return a - b;
  }
  return 0;
}

int strcasecmp(const char *left, const char *right) { return compare_folded(left, right, -1); }
int strncasecmp(const char *left, const char *right, size_t most) { return compare_folded(left, right, most); }

char *strcasestr(const char *text, const char *wanted) {
  size_t length = strlen(wanted);
  for (; compare_folded(text, wanted, length) != 0; text++) {
    if (!*text) return NULL;
  }
  return (char *)text;
}

int strcoll(const char *left, const char *right) { return strcmp(left, right); }
size_t strxfrm(char *restrict to, const char *restrict from, size_t size) { return copy_truncated(to, from, size); }
