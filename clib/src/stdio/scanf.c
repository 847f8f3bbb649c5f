// The forms of scanf.
#include "format.h"
#include "stream.h"

// The end is looked for only a little way ahead, so a call costs what it reads, however long the text.
static bool look_ahead(Reader *reader) {
  for (int i = 0; i < 32 && *reader->end; i++) reader->end++;
  return reader->at != reader->end;
}

static bool refill_bytes(Reader *reader) {
  FILE *stream = (FILE *)reader->source;
  stream->read = stream->read_end;
  bool has_more = __refill(stream);
  reader->at = stream->read;
  reader->end = stream->read_end;
  return has_more;
}

int vfscanf(FILE *stream, const char *format, va_list list) {
  Reader reader = {.at = stream->read, .end = stream->read_end, .refill = refill_bytes, .source = stream, .limit = -1};
  int count = __scan(&reader, format, list, false);
  stream->read = (unsigned char *)reader.at;
  return count;
}

int vsscanf(const char *text, const char *format, va_list list) {
  const unsigned char *start = (const unsigned char *)text;
  return __scan(&(Reader){.at = start, .end = start, .refill = look_ahead, .limit = -1}, format, list, false);
}

int vscanf(const char *format, va_list list) { return vfscanf(stdin, format, list); }
int scanf(const char *format, ...) { WITH_REST(format, vfscanf(stdin, format, rest)); }
int fscanf(FILE *stream, const char *format, ...) { WITH_REST(format, vfscanf(stream, format, rest)); }
int sscanf(const char *text, const char *format, ...) { WITH_REST(format, vsscanf(text, format, rest)); }
