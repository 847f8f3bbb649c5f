// Text that is read with one byte of lookahead, from a string, a wide string or a stream. The strto functions and scanf
// share their grammar of numbers through it.
#ifndef _READER_H
#define _READER_H
#include "../internal.h"

typedef struct Reader {
  const unsigned char *at, *end;
  // Sets `at` and `end` to more bytes, if there are any.
  bool (*refill)(struct Reader *);
  const void *source;
  // Nothing is seen once `taken` reaches `limit`.
  size_t taken, limit;
  // What had been taken at the end of the longest number so far.
  size_t accepted;
  unsigned char encoded[4];
} Reader;

static inline int peek(Reader *reader) {
  if (reader->taken >= reader->limit || (reader->at == reader->end && !reader->refill(reader))) return -1;
  return *reader->at;
}

static inline void advance(Reader *reader) {
  reader->at++;
  reader->taken++;
}

static inline bool skip(Reader *reader, int byte) {
  if (peek(reader) != byte) return false;
  advance(reader);
  return true;
}

static inline bool skip_letter(Reader *reader, int lower) { return skip(reader, lower) || skip(reader, lower - 32); }

// Whether it is a minus.
static inline bool skip_sign(Reader *reader) { return !skip(reader, '+') && skip(reader, '-'); }

static inline bool is_space(int byte) { return byte == ' ' || (unsigned)(byte - '\t') < 5; }

static inline void skip_spaces(Reader *reader) {
  while (is_space(peek(reader))) advance(reader);
}

// 36 or more for what is no digit in any base.
static inline unsigned digit_value(int byte) {
  if ((unsigned)(byte - '0') < 10) return byte - '0';
  return (unsigned)((byte | 32) - 'a') < 26 ? (byte | 32) - 'a' + 10 : 36;
}

// The terminator is seen as a byte, which ends any number.
static inline Reader number_reader(const char *text) {
  return (Reader){.at = (const unsigned char *)text, .limit = -1};
}

Reader __wide_reader(const wchar_t *text);

// These set `accepted` if they find a number, and errno if it is out of range.
unsigned long __read_integer(Reader *reader, unsigned base, bool is_signed);
double __read_floating(Reader *reader, bool is_single);

#endif
