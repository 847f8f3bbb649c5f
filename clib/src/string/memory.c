// Copying, filling and comparing runs of bytes.
#define _GNU_SOURCE
#include "words.h"
#include <string.h>

void __wasm_copy(void *to, const void *from, size_t size);
void __wasm_fill(void *to, int byte, size_t size);

// WebAssembly's own instructions call into the engine, which pays only beyond this size.
enum { LONG_RUN = 128 };

// They also take only the low half of a size. One that has more is beyond any memory, and must still trap.
static inline size_t clamped(size_t size) { return size >> 32 ? 0xffffffff : size; }

// A short run is read whole before any of it is written, in pieces that may overlap.
static inline void move_short(char *to, const char *from, size_t size) {
  if (size >= 8) {
    Word first = WORD_AT(from), last = WORD_AT(from + size - 8);
    WORD_AT(to) = first;
    WORD_AT(to + size - 8) = last;
  } else if (size >= 4) {
    unsigned first = HALF_AT(from), last = HALF_AT(from + size - 4);
    HALF_AT(to) = first;
    HALF_AT(to + size - 4) = last;
  } else if (size > 0) {
    char first = from[0], middle = from[size >> 1], last = from[size - 1];
    to[0] = first;
    to[size >> 1] = middle;
    to[size - 1] = last;
  }
}

static inline void move(char *to, const char *from, size_t size) {
  if (size <= 16) {
    move_short(to, from, size);
  } else if (size > LONG_RUN || (size_t)to - (size_t)from < size) {
    __wasm_copy(to, from, clamped(size));
  } else {
    Word late = WORD_AT(from + size - 16), last = WORD_AT(from + size - 8);
    for (size_t at = 0; at < size - 16; at += 16) {
      WORD_AT(to + at) = WORD_AT(from + at);
      WORD_AT(to + at + 8) = WORD_AT(from + at + 8);
    }
    WORD_AT(to + size - 16) = late;
    WORD_AT(to + size - 8) = last;
  }
}

void *memmove(void *to, const void *from, size_t size) {
  move(to, from, size);
  return to;
}

void *memcpy(void *restrict to, const void *restrict from, size_t size) {
  move(to, from, size);
  return to;
}

void *memset(void *start, int byte, size_t size) {
  char *to = start;
  Word word = repeated(byte);
  if (size > LONG_RUN) {
    __wasm_fill(to, byte, clamped(size));
  } else if (size >= 8) {
    for (size_t at = 0; at < size - 8; at += 8) WORD_AT(to + at) = word;
    WORD_AT(to + size - 8) = word;
  } else if (size >= 4) {
    HALF_AT(to) = HALF_AT(to + size - 4) = (unsigned)word;
  } else if (size > 0) {
    to[0] = to[size >> 1] = to[size - 1] = (char)byte;
  }
  return start;
}

int memcmp(const void *first, const void *second, size_t size) {
  const unsigned char *left = first, *right = second;
  for (; size >= 8; left += 8, right += 8, size -= 8) {
    Word a = WORD_AT(left), b = WORD_AT(right);
    if (a != b) return difference_at(a ^ b, a, b);
  }
  for (; size > 0; left++, right++, size--) {
    if (*left != *right) return *left - *right;
  }
  return 0;
}

// The size may be more than there is, if the byte comes first.
void *memchr(const void *start, int byte, size_t size) {
  const unsigned char *at = start;
  Word wanted = repeated(byte);
  while (size > 0) {
    if (size >= 8 && word_fits(at)) {
      Word marks = zeros_of(WORD_AT(at) ^ wanted);
      if (marks) return (void *)(at + first_marked(marks));
      at += 8, size -= 8;
    } else {
      if (*at == (unsigned char)byte) return (void *)at;
      at++, size--;
    }
  }
  return NULL;
}

void *memrchr(const void *start, int byte, size_t size) {
  const unsigned char *bytes = start;
  Word wanted = repeated(byte);
  while (size >= 8 && !zeros_of(WORD_AT(bytes + size - 8) ^ wanted)) size -= 8;
  while (size-- > 0) {
    if (bytes[size] == (unsigned char)byte) return (void *)(bytes + size);
  }
  return NULL;
}

void *mempcpy(void *restrict to, const void *restrict from, size_t size) {
  return (char *)memcpy(to, from, size) + size;
}

void *memccpy(void *restrict to, const void *restrict from, int byte, size_t size) {
  const char *found = memchr(from, byte, size);
  if (found) size = found - (const char *)from + 1;
  memcpy(to, from, size);
  return found ? (char *)to + size : NULL;
}

int bcmp(const void *left, const void *right, size_t size) { return memcmp(left, right, size); }
void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
void bzero(void *start, size_t size) { memset(start, 0, size); }

void explicit_bzero(void *start, size_t size) {
  for (volatile char *at = start; size > 0; size--) *at++ = 0;
}

int ffs(int bits) { return bits ? __builtin_ctz(bits) + 1 : 0; }
int ffsl(long bits) { return bits ? __builtin_ctzl(bits) + 1 : 0; }
int ffsll(long long bits) { return bits ? __builtin_ctzll(bits) + 1 : 0; }
