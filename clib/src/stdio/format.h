// What the forms of printf and scanf share.
#ifndef _FORMAT_H
#define _FORMAT_H
#include "../stdlib/reader.h"
#include <stdarg.h>
#include <stdio.h>

// Where printf's text goes. The wide forms work in UTF-8 too, and only count differently.
typedef struct Sink {
  char *at, *end;
  // Makes room when there is none. Without it, the rest is only counted.
  void (*drain)(struct Sink *);
  size_t count;
  bool is_wide, has_failed;
} Sink;

enum { LEFT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZEROS = 16 };

typedef struct {
  int flags;
  // The precision is negative if there is none.
  long width, precision;
  // Of the argument, in bytes. It is 4 unless a modifier says otherwise.
  int size;
  char letter;
} Conversion;

void __emit(Sink *, const char *text, size_t length);
void __repeat(Sink *, char byte, long count);
// Emits what goes before `length` bytes of a number: spaces, the prefix and zeros. Returns the spaces to go after.
long __begin_field(Sink *, const Conversion *, const char *prefix, long length);
void __format_floating(Sink *, Conversion *, double value);

int __format(Sink *, const char *format, va_list);
int __format_to_stream(FILE *, const char *format, va_list, bool is_wide);
int __scan(Reader *, const char *format, va_list, bool is_wide);

// It stops growing once it is too large for an int.
static inline long read_count(const char **format) {
  long count = 0;
  for (; (unsigned)(**format - '0') < 10; ++*format) {
    if (count <= __INT_MAX__) count = count * 10 + (**format - '0');
  }
  return count;
}

// position: (digit+ "$")?, where 0 stands for none
static inline long read_position(const char **format) {
  const char *at = *format;
  long position = read_count(&at);
  if (!position || *at != '$') return 0;
  *format = at + 1;
  return position;
}

// modifier: "hh" | "h" | "ll" | "l" | "L" | "q" | "j" | "z" | "t"
static inline int read_size(const char **format) {
  char first = **format;
  if (first == 'h' || first == 'l') {
    bool is_doubled = *++*format == first;
    *format += is_doubled;
    return first == 'l' ? 8 : 2 - is_doubled;
  }
  if (first != 'L' && first != 'q' && first != 'j' && first != 'z' && first != 't') return 4;
  ++*format;
  return 8;
}

static inline void store_integer(void *to, int size, unsigned long value) {
  if (size == 1) *(char *)to = value;
  else if (size == 2) *(short *)to = value;
  else if (size == 4) *(int *)to = value;
  else *(long *)to = value;
}

// Every argument of these functions takes 8 bytes, so one is found by its position whatever the others' types.
typedef struct {
  const unsigned long *first, *next;
} Arguments;

static inline Arguments arguments_of(va_list list) { return (Arguments){(void *)list, (void *)list}; }

static inline const void *argument(Arguments *arguments, long position) {
  return position ? arguments->first + position - 1 : arguments->next++;
}

// The body of a function that only hands its further arguments, as `rest`, to `call`.
#define WITH_REST(last, call)                                                                                          \
  va_list rest;                                                                                                        \
  va_start(rest, last);                                                                                                \
  int result = call;                                                                                                   \
  va_end(rest);                                                                                                        \
  return result

#endif
