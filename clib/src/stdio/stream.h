// A stream is a buffer in front of a device. At any time it is reading, writing or neither.
#ifndef _STREAM_H
#define _STREAM_H
#include "../internal.h"
#include <stdio.h>

// Each returns -1 and sets errno if it fails.
typedef struct {
  long (*read)(FILE *, void *, size_t);
  long (*write)(FILE *, const void *, size_t);
  long (*seek)(FILE *, long, int);
  int (*close)(FILE *);
} Device;

enum { READABLE = 1, WRITABLE = 2, APPENDS = 4, AT_END = 8, FAILED = 16, LISTED = 32, ALLOCATED = 64 };

// The buffering that is chosen at the first write, by what the descriptor is.
enum { UNDECIDED = 3 };

// The room in front of a buffer, for ungetc.
enum { PUSHBACK = 8, BUFFER_SIZE = 16384 };

struct __FILE {
  // Both of a pair are null unless the stream is doing that.
  unsigned char *read, *read_end, *write, *write_end;
  unsigned char *buffer;
  size_t size;
  // What setvbuf was given. It is not used, but is no leak while the stream is open.
  void *offered;
  int flags, buffering, descriptor, orientation;
  // The byte that putc may not simply store: a newline, or EOF.
  int line_end;
  // Whether the call in progress has put one in the buffer.
  bool has_line;
  const Device *device;
  // The streams that have been written to.
  FILE *next, *previous;
};

extern const Device __descriptor_device;

// The flags of `open` for a mode such as "r+", or -1.
int __open_flags(const char *mode);
// A stream with `extra` bytes after it, for its device.
FILE *__new_stream(const Device *device, int open_flags, size_t buffer_size, size_t extra);

// These make the stream ready, and return whether it is. After __refill there is a byte to read.
bool __begin_reading(FILE *);
bool __refill(FILE *);
bool __begin_writing(FILE *);
// Leaves the stream neither reading nor writing, but that input from a pipe is kept.
int __settle(FILE *);
void __unlist(FILE *);
// Reads from the device, and records the end or a failure.
size_t __read_device(FILE *, void *bytes, size_t size);

// A call that writes is any number of __put, and then `finish`. So even an unbuffered stream gets one write.
size_t __put(FILE *, const void *bytes, size_t size);

static inline bool finish(FILE *stream) {
  return !(stream->has_line || stream->buffering == _IONBF) || !__settle(stream);
}

static inline void orient(FILE *stream, int orientation) {
  if (!stream->orientation) stream->orientation = orientation;
}

static inline int get_byte(FILE *stream) {
  return stream->read != stream->read_end || __refill(stream) ? *stream->read++ : EOF;
}

#endif
