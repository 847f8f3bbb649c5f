// Reading text eight bytes at a time. A word may reach past the end of a string, but never into the next page, which
// may not exist.
#ifndef WORDS_H
#define WORDS_H

#include <stddef.h>

typedef unsigned long Word;
typedef Word __attribute__((may_alias, aligned(1))) LooseWord;
typedef unsigned __attribute__((may_alias, aligned(1))) LooseHalf;

#define WORD_AT(pointer) (*(LooseWord *)(pointer))
#define HALF_AT(pointer) (*(LooseHalf *)(pointer))
#define ONES 0x0101010101010101ul

static inline Word repeated(int byte) { return (unsigned char)byte * ONES; }

// The lowest bit that is set is in the first byte that is zero. Those above it mean nothing.
static inline Word zeros_of(Word word) { return (word - ONES) & ~word & ONES << 7; }

static inline size_t first_marked(Word marks) { return (unsigned)__builtin_ctzl(marks) >> 3; }

static inline int word_fits(const void *pointer) { return ((unsigned)(size_t)pointer & 4095) <= 4096 - 8; }

static inline const char *next_word(const char *at) { return (const char *)(((size_t)at + 8) & ~7ul); }

// Of the bytes at the first mark, as `strcmp` gives it.
static inline int difference_at(Word marks, Word left, Word right) {
  int shift = __builtin_ctzl(marks) & 56;
  return (int)(left >> shift & 255) - (int)(right >> shift & 255);
}

char *__strchrnul(const char *text, int character);

#endif
