// Bytes and lines from a stream.
#include "stream.h"
#include <stdlib.h>
#include <string.h>

int fgetc(FILE *stream) { return get_byte(stream); }
int getc(FILE *stream) { return get_byte(stream); }
int getc_unlocked(FILE *stream) { return get_byte(stream); }
int getchar(void) { return get_byte(stdin); }
int getchar_unlocked(void) { return get_byte(stdin); }

int ungetc(int byte, FILE *stream) {
  if (byte == EOF || !__begin_reading(stream) || stream->read == stream->buffer - PUSHBACK) return EOF;
  stream->flags &= ~AT_END;
  return *--stream->read = byte;
}

static size_t buffered(const FILE *stream) { return stream->read_end - stream->read; }

static size_t take(FILE *stream, char *to, size_t size) {
  memcpy(to, stream->read, size);
  stream->read += size;
  return size;
}

size_t fread(void *bytes, size_t each, size_t count, FILE *stream) {
  size_t size = each * count, done = 0;
  while (done < size) {
    char *to = (char *)bytes + done;
    size_t rest = size - done, got = 0;
    if (!buffered(stream) && (rest >= stream->size || stream->buffering == _IONBF))
      got = __read_device(stream, to, rest);
    else if (buffered(stream) || __refill(stream)) got = take(stream, to, smaller(rest, buffered(stream)));
    if (!got) return done / each;
    done += got;
  }
  return size ? count : 0;
}

// How many bytes are at hand, up to and with the delimiter.
static size_t span_to(FILE *stream, int delimiter, size_t most) {
  if (!buffered(stream) && !__refill(stream)) return 0;
  size_t size = smaller(most, buffered(stream));
  unsigned char *found = memchr(stream->read, delimiter, size);
  return found ? (size_t)(found - stream->read) + 1 : size;
}

char *fgets(char *line, int size, FILE *stream) {
  if (size <= 0) return NULL;
  size_t length = 0, most = size - 1;
  while (length < most && !(length && line[length - 1] == '\n')) {
    size_t span = span_to(stream, '\n', most - length);
    if (!span && (!length || !(stream->flags & AT_END))) return NULL;
    if (!span) break;
    length += take(stream, line + length, span);
  }
  line[length] = 0;
  return line;
}

static bool reserve(char **line, size_t *capacity, size_t needed) {
  enum { FIRST_CAPACITY = 120 };
  if (*line && needed <= *capacity) return true;
  size_t doubled = *line ? 2 * *capacity : FIRST_CAPACITY, wanted = needed > doubled ? needed : doubled;
  char *grown = realloc(*line, wanted);
  if (!grown) return false;
  *line = grown;
  *capacity = wanted;
  return true;
}

static ssize_t read_until(char **line, size_t *capacity, int delimiter, FILE *stream) {
  if (!line || !capacity) return fail(EINVAL);
  for (size_t length = 0;;) {
    size_t span = span_to(stream, delimiter, -1);
    if (!reserve(line, capacity, length + span + 1)) return stream->flags |= FAILED, -1;
    if (!span) return length ? (ssize_t)length : -1;
    length += take(stream, *line + length, span);
    (*line)[length] = 0;
    if ((*line)[length - 1] == (char)delimiter) return length;
  }
}

ssize_t getline(char **line, size_t *capacity, FILE *stream) { return read_until(line, capacity, '\n', stream); }

ssize_t getdelim(char **line, size_t *capacity, int delimiter, FILE *stream) {
  return read_until(line, capacity, delimiter, stream);
}
