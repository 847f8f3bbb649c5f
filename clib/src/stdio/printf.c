// The forms of printf.
#define _GNU_SOURCE
#include "format.h"
#include "stream.h"
#include <limits.h>
#include <stdlib.h>

// Text on its way to a stream, or else to a descriptor.
typedef struct {
  Sink sink;
  FILE *stream;
  int descriptor;
  char text[512];
} Relay;

static void pass_on(Sink *sink) {
  Relay *relay = (Relay *)sink;
  long size = sink->at - relay->text;
  long done =
      relay->stream ? (long)__put(relay->stream, relay->text, size) : __write(relay->descriptor, relay->text, size, -1);
  if (done != size) sink->has_failed = true;
  sink->at = relay->text;
}

static int format_through(FILE *stream, int descriptor, const char *format, va_list list, bool is_wide) {
  Relay relay;
  relay.sink = (Sink){.at = relay.text, .end = relay.text + sizeof relay.text, .drain = pass_on, .is_wide = is_wide};
  relay.stream = stream;
  relay.descriptor = descriptor;
  int count = __format(&relay.sink, format, list);
  pass_on(&relay.sink);
  return relay.sink.has_failed ? -1 : count;
}

int __format_to_stream(FILE *stream, const char *format, va_list list, bool is_wide) {
  if (!stream->write && !__begin_writing(stream)) return -1;
  int count = format_through(stream, -1, format, list, is_wide);
  return finish(stream) ? count : -1;
}

static int format_to_text(char *text, size_t size, const char *format, va_list list) {
  Sink sink = {.at = text, .end = size ? text + smaller(size - 1, INT_MAX) : text};
  int count = __format(&sink, format, list);
  if (size) *sink.at = 0;
  return count;
}

static int format_to_heap(char **text, const char *format, va_list list) {
  int count = format_to_text(NULL, 0, format, list);
  *text = count < 0 ? NULL : malloc(count + 1ul);
  return *text ? format_to_text(*text, count + 1ul, format, list) : -1;
}

int vfprintf(FILE *stream, const char *format, va_list list) { return __format_to_stream(stream, format, list, false); }
int vprintf(const char *format, va_list list) { return __format_to_stream(stdout, format, list, false); }
int vdprintf(int to, const char *format, va_list list) { return format_through(NULL, to, format, list, false); }
int vsnprintf(char *to, size_t size, const char *format, va_list list) {
  return format_to_text(to, size, format, list);
}
int vsprintf(char *to, const char *format, va_list list) { return format_to_text(to, -1, format, list); }
int vasprintf(char **to, const char *format, va_list list) { return format_to_heap(to, format, list); }

int fprintf(FILE *to, const char *format, ...) { WITH_REST(format, __format_to_stream(to, format, rest, false)); }
int printf(const char *format, ...) { WITH_REST(format, __format_to_stream(stdout, format, rest, false)); }
int dprintf(int to, const char *format, ...) { WITH_REST(format, format_through(NULL, to, format, rest, false)); }
int snprintf(char *to, size_t size, const char *format, ...) {
  WITH_REST(format, format_to_text(to, size, format, rest));
}
int sprintf(char *to, const char *format, ...) { WITH_REST(format, format_to_text(to, -1, format, rest)); }
int asprintf(char **to, const char *format, ...) { WITH_REST(format, format_to_heap(to, format, rest)); }
