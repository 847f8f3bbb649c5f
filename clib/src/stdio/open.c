// Opening, closing and seeking.
#include "stream.h"
#include <fcntl.h>
#include <stdlib.h>

int __open_flags(const char *mode) {
  if (*mode != 'r' && *mode != 'w' && *mode != 'a') return fail(EINVAL);
  int flags = *mode == 'r' ? O_RDONLY : O_WRONLY | O_CREAT | (*mode == 'w' ? O_TRUNC : O_APPEND);
  while (*++mode && *mode != ',') {
    if (*mode == '+') flags = (flags & ~O_ACCMODE) | O_RDWR;
    if (*mode == 'x') flags |= O_EXCL;
  }
  return flags;
}

static int stream_flags(int flags) {
  int access = flags & O_ACCMODE;
  return (access != O_WRONLY ? READABLE : 0) | (access != O_RDONLY ? WRITABLE : 0) | (flags & O_APPEND ? APPENDS : 0);
}

FILE *__new_stream(const Device *device, int open_flags, size_t buffer_size, size_t extra) {
  FILE *stream = malloc(sizeof *stream + extra + PUSHBACK + buffer_size);
  if (!stream) return NULL;
  *stream = (FILE){0};
  stream->buffer = (unsigned char *)(stream + 1) + extra + PUSHBACK;
  stream->size = buffer_size;
  stream->flags = stream_flags(open_flags) | ALLOCATED;
  stream->descriptor = -1;
  stream->device = device;
  return stream;
}

static FILE *attach(FILE *stream, int descriptor) {
  stream->descriptor = descriptor;
  stream->buffering = UNDECIDED;
  long end;
  if ((stream->flags & (APPENDS | READABLE)) == APPENDS) __system_seek(descriptor, 0, SEEK_END, &end);
  return stream;
}

// Memory is taken first, so that a file is not emptied by a call that fails.
FILE *fopen(const char *path, const char *mode) {
  int flags = __open_flags(mode);
  FILE *stream = flags < 0 ? NULL : __new_stream(&__descriptor_device, flags, BUFFER_SIZE, 0);
  if (!stream) return NULL;
  int descriptor = checked(__system_open(path, flags, 0666));
  if (descriptor >= 0) return attach(stream, descriptor);
  free(stream);
  return NULL;
}

static bool allows(int descriptor, int flags) {
  int own = checked(__system_flags(descriptor));
  if (own < 0) return false;
  return !(stream_flags(flags) & ~stream_flags(own) & (READABLE | WRITABLE)) || !fail(EINVAL);
}

FILE *fdopen(int descriptor, const char *mode) {
  int flags = __open_flags(mode);
  if (flags < 0 || !allows(descriptor, flags)) return NULL;
  FILE *stream = __new_stream(&__descriptor_device, flags, BUFFER_SIZE, 0);
  return stream ? attach(stream, descriptor) : NULL;
}

// Leaves a stream on which everything fails.
static int shut(FILE *stream) {
  int result = stream->write ? __settle(stream) : 0;
  result |= stream->device->close(stream);
  __unlist(stream);
  stream->read = stream->read_end = NULL;
  stream->flags &= ALLOCATED;
  stream->descriptor = -1;
  stream->orientation = 0;
  stream->device = &__descriptor_device;
  return result;
}

int fclose(FILE *stream) {
  int result = shut(stream);
  if (stream->flags & ALLOCATED) free(stream);
  return result;
}

// The new file takes the old descriptor's number. With no path, the same file is used in a way that it allows.
FILE *freopen(const char *path, const char *mode, FILE *stream) {
  int flags = __open_flags(mode), number = stream->descriptor, descriptor = -1;
  __settle(stream);
  if (flags >= 0 && path) descriptor = checked(__system_open(path, flags, 0666));
  else if (flags >= 0 && allows(number, flags)) descriptor = checked(__system_duplicate(number, 0, false));
  int reason = errno;
  if (descriptor == number) stream->descriptor = -1;
  shut(stream);
  errno = reason;
  if (descriptor < 0) return NULL;
  if (number >= 0 && number != descriptor) {
    __system_duplicate(descriptor, number, true);
    __system_close(descriptor);
    descriptor = number;
  }
  stream->flags |= stream_flags(flags);
  return attach(stream, descriptor);
}

int fseek(FILE *stream, long offset, int whence) {
  if (stream->write && __settle(stream)) return -1;
  if (whence == SEEK_CUR) offset -= stream->read_end - stream->read;
  if (stream->device->seek(stream, offset, whence) < 0) return -1;
  stream->read = stream->read_end = NULL;
  stream->flags &= ~AT_END;
  return 0;
}

long ftell(FILE *stream) {
  if (stream->write && stream->flags & APPENDS && __settle(stream)) return -1;
  long position = stream->device->seek(stream, 0, SEEK_CUR);
  if (position < 0) return -1;
  return stream->write ? position + (stream->write - stream->buffer) : position - (stream->read_end - stream->read);
}

void rewind(FILE *stream) {
  fseek(stream, 0, SEEK_SET);
  clearerr(stream);
}

int fseeko(FILE *stream, off_t offset, int whence) { return fseek(stream, offset, whence); }
off_t ftello(FILE *stream) { return ftell(stream); }
int fgetpos(FILE *stream, fpos_t *position) { return (position->__offset = ftell(stream)) < 0 ? -1 : 0; }
int fsetpos(FILE *stream, const fpos_t *position) { return fseek(stream, position->__offset, SEEK_SET); }
