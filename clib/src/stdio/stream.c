// Buffering, and the standard streams.
#include "stream.h"
#include <string.h>

static long read_descriptor(FILE *stream, void *bytes, size_t size) {
  return checked(__system_read(stream->descriptor, bytes, size, -1));
}

static long write_descriptor(FILE *stream, const void *bytes, size_t size) {
  return __write(stream->descriptor, bytes, size, -1);
}

static long seek_descriptor(FILE *stream, long offset, int whence) {
  return __seek(stream->descriptor, offset, whence);
}
static int close_descriptor(FILE *stream) { return checked(__system_close(stream->descriptor)); }

const Device __descriptor_device = {read_descriptor, write_descriptor, seek_descriptor, close_descriptor};

#define STANDARD_STREAM(name, number, access, mode, bytes)                                                             \
  static unsigned char name##_buffer[PUSHBACK + bytes];                                                                \
  static FILE name##_stream = {.buffer = name##_buffer + PUSHBACK,                                                     \
                               .size = bytes,                                                                          \
                               .flags = access,                                                                        \
                               .buffering = mode,                                                                      \
                               .descriptor = number,                                                                   \
                               .device = &__descriptor_device};                                                        \
  FILE *name = &name##_stream

STANDARD_STREAM(stdin, 0, READABLE, UNDECIDED, BUFFER_SIZE);
STANDARD_STREAM(stdout, 1, WRITABLE, UNDECIDED, BUFFER_SIZE);
STANDARD_STREAM(stderr, 2, WRITABLE, _IONBF, 1024);

static FILE *written;

static bool refuse(FILE *stream) {
  stream->flags |= FAILED;
  errno = EBADF;
  return false;
}

static size_t write_device(FILE *stream, const void *bytes, size_t size) {
  long count = stream->device->write(stream, bytes, size);
  if (count != (long)size) stream->flags |= FAILED;
  return count < 0 ? 0 : count;
}

// The buffer is marked empty first. The host's function may throw, or call the script again, and nothing may come
// twice.
int __settle(FILE *stream) {
  if (stream->write) {
    size_t size = stream->write - stream->buffer;
    stream->write = stream->write_end = NULL;
    stream->has_line = false;
    return size && write_device(stream, stream->buffer, size) != size ? EOF : 0;
  }
  int earlier = errno;
  long unread = stream->read_end - stream->read;
  if (!unread || stream->device->seek(stream, -unread, SEEK_CUR) >= 0) stream->read = stream->read_end = NULL;
  errno = earlier;
  return 0;
}

static int settle_all(void) {
  int result = 0;
  for (FILE *stream = written; stream; stream = stream->next) {
    if (stream->write) result |= __settle(stream);
  }
  return result;
}

// The hook stays if the host's function throws, so that the other streams are not forgotten.
static void settle_for_host(bool keep_output) {
  if (keep_output) settle_all();
  bool is_clean = true;
  for (FILE *stream = written; stream; stream = stream->next) {
    if (!keep_output) stream->write = stream->write_end = NULL;
    if (stream->write) is_clean = false;
  }
  if (is_clean) __settle_streams = NULL;
}

int fflush(FILE *stream) { return stream ? __settle(stream) : settle_all(); }

void __unlist(FILE *stream) {
  if (!(stream->flags & LISTED)) return;
  stream->flags &= ~LISTED;
  if (stream->next) stream->next->previous = stream->previous;
  *(stream->previous ? &stream->previous->next : &written) = stream->next;
}

bool __begin_writing(FILE *stream) {
  if (stream->write) return true;
  if (!(stream->flags & WRITABLE)) return refuse(stream);
  if (stream->read) __settle(stream);
  stream->read = stream->read_end = NULL;
  if (stream->buffering == UNDECIDED) {
    int flags = __system_flags(stream->descriptor);
    stream->buffering = flags >= 0 && flags & SYSTEM_WANTS_LINES ? _IOLBF : _IOFBF;
  }
  if (!(stream->flags & LISTED)) {
    stream->flags |= LISTED;
    stream->previous = NULL;
    if ((stream->next = written)) written->previous = stream;
    written = stream;
  }
  __settle_streams = settle_for_host;
  orient(stream, -1);
  stream->line_end = stream->buffering == _IOLBF ? '\n' : EOF;
  stream->write = stream->buffer;
  stream->write_end = stream->buffer + stream->size;
  return true;
}

size_t __put(FILE *stream, const void *bytes, size_t size) {
  while (size > (size_t)(stream->write_end - stream->write)) {
    if (stream->write == stream->buffer) return __settle(stream), write_device(stream, bytes, size);
    if ((stream->write && __settle(stream)) || !__begin_writing(stream)) return 0;
  }
  if (!size) return 0;
  memcpy(stream->write, bytes, size);
  stream->write += size;
  if (stream->line_end != EOF && memchr(bytes, '\n', size)) stream->has_line = true;
  return size;
}

bool __begin_reading(FILE *stream) {
  if (stream->read) return true;
  if (!(stream->flags & READABLE)) return refuse(stream);
  if (__settle(stream)) return false;
  orient(stream, -1);
  stream->read = stream->read_end = stream->buffer;
  return true;
}

// A prompt is shown before its answer is awaited.
static void show_prompts(void) {
  for (FILE *stream = written; stream; stream = stream->next) {
    if (stream->write && stream->buffering == _IOLBF) __settle(stream);
  }
}

size_t __read_device(FILE *stream, void *bytes, size_t size) {
  if (!__begin_reading(stream) || stream->flags & AT_END) return 0;
  if (!stream->descriptor) show_prompts();
  long count = stream->device->read(stream, bytes, size);
  if (count <= 0) stream->flags |= count ? FAILED : AT_END;
  return count < 0 ? 0 : count;
}

bool __refill(FILE *stream) {
  size_t count = __read_device(stream, stream->buffer, stream->buffering == _IONBF ? 1 : stream->size);
  if (!count) return false;
  stream->read = stream->buffer;
  stream->read_end = stream->buffer + count;
  return true;
}

// A stream always uses its own buffer.
int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
  (void)size;
  if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF) return fail(EINVAL);
  stream->offered = buffer;
  stream->buffering = mode;
  return __settle(stream);
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }
void setlinebuf(FILE *stream) { setvbuf(stream, NULL, _IOLBF, 0); }
int feof(FILE *stream) { return (stream->flags & AT_END) != 0; }
int ferror(FILE *stream) { return (stream->flags & FAILED) != 0; }
void clearerr(FILE *stream) { stream->flags &= ~(AT_END | FAILED); }
int fileno(FILE *stream) { return stream->descriptor < 0 ? fail(EBADF) : stream->descriptor; }

// There is one thread, which has every lock.
void flockfile(FILE *stream) { (void)stream; }
void funlockfile(FILE *stream) { (void)stream; }
int ftrylockfile(FILE *stream) { return (void)stream, 0; }
