// Streams in memory. A temporary file is one too, so it needs no folder.
#include "stream.h"
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

enum { MEMORY_BUFFER_SIZE = 1024 };

typedef struct {
  char *bytes;
  size_t position, length, capacity;
  bool grows, is_owned;
  // Where open_memstream tells its caller of the bytes.
  char **shown_bytes;
  size_t *shown_length;
} Memory;

static Memory *memory_of(FILE *stream) { return (Memory *)(stream + 1); }

static void show(const Memory *memory) {
  if (!memory->shown_bytes) return;
  *memory->shown_bytes = memory->bytes;
  *memory->shown_length = smaller(memory->position, memory->length);
}

// With a byte to spare, for a terminator.
static bool make_room(Memory *memory, size_t length) {
  if (length < memory->capacity) return true;
  size_t capacity = length + length / 2 + 1;
  char *bytes = realloc(memory->bytes, capacity);
  if (!bytes) return false;
  memset(bytes + memory->capacity, 0, capacity - memory->capacity);
  memory->bytes = bytes;
  memory->capacity = capacity;
  return true;
}

static long read_memory(FILE *stream, void *bytes, size_t size) {
  Memory *memory = memory_of(stream);
  if (memory->position >= memory->length) return 0;
  size = smaller(size, memory->length - memory->position);
  memcpy(bytes, memory->bytes + memory->position, size);
  memory->position += size;
  return size;
}

static long write_memory(FILE *stream, const void *bytes, size_t size) {
  Memory *memory = memory_of(stream);
  if (stream->flags & APPENDS) memory->position = memory->length;
  if (memory->grows && !make_room(memory, memory->position + size)) return -1;
  size_t count = smaller(size, memory->capacity - memory->position);
  if (count < size) errno = ENOSPC;
  memcpy(memory->bytes + memory->position, bytes, count);
  memory->position += count;
  if (memory->position > memory->length) {
    memory->length = memory->position;
    if (memory->length < memory->capacity) memory->bytes[memory->length] = 0;
    else if (!(stream->flags & READABLE)) memory->bytes[memory->length - 1] = 0;
  }
  show(memory);
  return count;
}

static long seek_memory(FILE *stream, long offset, int whence) {
  Memory *memory = memory_of(stream);
  if (whence != SEEK_SET && whence != SEEK_CUR && whence != SEEK_END) return fail(EINVAL);
  size_t target = offset + (whence == SEEK_SET ? 0 : whence == SEEK_CUR ? memory->position : memory->length);
  if ((long)target < 0 || (!memory->grows && target > memory->capacity)) return fail(EINVAL);
  memory->position = target;
  show(memory);
  return target;
}

static int close_memory(FILE *stream) {
  Memory *memory = memory_of(stream);
  if (memory->shown_bytes) memory->bytes[smaller(memory->position, memory->length)] = 0;
  show(memory);
  if (memory->is_owned) free(memory->bytes);
  return 0;
}

static const Device MEMORY_DEVICE = {read_memory, write_memory, seek_memory, close_memory};

static FILE *open_memory(int flags, Memory memory) {
  FILE *stream = __new_stream(&MEMORY_DEVICE, flags, MEMORY_BUFFER_SIZE, sizeof memory);
  if (!stream) return NULL;
  if (!memory.bytes && !(memory.bytes = calloc(1, memory.capacity))) {
    free(stream);
    return NULL;
  }
  *memory_of(stream) = memory;
  show(&memory);
  return stream;
}

FILE *fmemopen(void *bytes, size_t size, const char *mode) {
  int flags = __open_flags(mode);
  if (flags < 0) return NULL;
  Memory memory = {.bytes = bytes, .capacity = size, .is_owned = !bytes};
  if (*mode == 'r') memory.length = size;
  if (*mode == 'w' && bytes && size && (flags & O_ACCMODE) == O_RDWR) *memory.bytes = 0;
  if (*mode == 'a' && bytes) {
    while (memory.length < size && memory.bytes[memory.length]) memory.position = ++memory.length;
  }
  return open_memory(flags, memory);
}

FILE *open_memstream(char **bytes, size_t *length) {
  return open_memory(O_WRONLY, (Memory){.capacity = 1, .grows = true, .shown_bytes = bytes, .shown_length = length});
}

FILE *tmpfile(void) { return open_memory(O_RDWR, (Memory){.capacity = 1, .grows = true, .is_owned = true}); }
