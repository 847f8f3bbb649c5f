// What the parts of the library share. They call no function that is only POSIX's, since a script may have its own.
#ifndef _INTERNAL_H
#define _INTERNAL_H
#include "system.h"
#include <errno.h>
#include <stdbool.h>

// The result of a system call as C gives it: -1, with errno set, for a failure.
static inline int checked(int result) {
  if (result >= 0) return result;
  errno = -result;
  return -1;
}

static inline int fail(int number) {
  errno = number;
  return -1;
}

static inline void *fail_with_null(int number) {
  errno = number;
  return NULL;
}

static inline size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

// Set while a stream may hold output. Through it, a script that has no streams links none of their code.
extern void (*__settle_streams)(bool keep_output);

// Null until a script handles a signal.
extern bool (*__deliver_signal)(int signal);

char **__environment(void);

// As __system_write, but that it raises SIGPIPE and sets errno.
long __write(int descriptor, const void *bytes, size_t size, long offset);
long __seek(int descriptor, long offset, int whence);

// Puts six random letters at `letters`.
void __invent_name(char *letters);

#endif
