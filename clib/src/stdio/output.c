// Bytes and lines to a stream.
#include "stream.h"
#include <string.h>

static __attribute__((noinline)) int put_slowly(unsigned char byte, FILE *stream) {
  return __put(stream, &byte, 1) && finish(stream) ? byte : EOF;
}

static inline int put_byte(unsigned char byte, FILE *stream) {
  if (stream->write == stream->write_end || byte == stream->line_end) return put_slowly(byte, stream);
  return *stream->write++ = byte;
}

int fputc(int byte, FILE *stream) { return put_byte(byte, stream); }
int putc(int byte, FILE *stream) { return put_byte(byte, stream); }
int putc_unlocked(int byte, FILE *stream) { return put_byte(byte, stream); }
int putchar(int byte) { return put_byte(byte, stdout); }
int putchar_unlocked(int byte) { return put_byte(byte, stdout); }

size_t fwrite(const void *bytes, size_t each, size_t count, FILE *stream) {
  size_t size = each * count;
  if (!size) return 0;
  size_t done = __put(stream, bytes, size);
  if (!finish(stream)) return 0;
  return done == size ? count : done / each;
}

static bool put_text(FILE *stream, const char *text) {
  size_t length = strlen(text);
  return __put(stream, text, length) == length;
}

int fputs(const char *text, FILE *stream) { return put_text(stream, text) && finish(stream) ? 1 : EOF; }

int puts(const char *text) {
  size_t length = strlen(text);
  return __put(stdout, text, length) == length && __put(stdout, "\n", 1) && finish(stdout) ? (int)length + 1 : EOF;
}

void perror(const char *prefix) {
  const char *reason = strerror(errno);
  if (prefix && *prefix && put_text(stderr, prefix)) put_text(stderr, ": ");
  put_text(stderr, reason);
  fputs("\n", stderr);
}
