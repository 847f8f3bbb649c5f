// Wide characters on streams, which hold them as UTF-8. Wide and narrow calls may be mixed.
#include "format.h"
#include "stream.h"
#include <stdlib.h>
#include <wchar.h>

int fwide(FILE *stream, int wanted) {
  orient(stream, (wanted > 0) - (wanted < 0));
  return stream->orientation;
}

wint_t fgetwc(FILE *stream) {
  orient(stream, 1);
  mbstate_t state = {0};
  for (int byte; (byte = get_byte(stream)) != EOF;) {
    wchar_t character;
    size_t result = mbrtowc(&character, &(char){byte}, 1, &state);
    if (result == (size_t)-1) return stream->flags |= FAILED, WEOF;
    if (result != (size_t)-2) return character;
  }
  if (!mbsinit(&state)) stream->flags |= FAILED, errno = EILSEQ;
  return WEOF;
}

wint_t ungetwc(wint_t character, FILE *stream) {
  char bytes[4];
  orient(stream, 1);
  size_t length = character == WEOF ? (size_t)-1 : wcrtomb(bytes, character, &(mbstate_t){0});
  if (length > 4 || !__begin_reading(stream) || stream->read - length < stream->buffer - PUSHBACK) return WEOF;
  while (length) ungetc((unsigned char)bytes[--length], stream);
  return character;
}

wchar_t *fgetws(wchar_t *line, int size, FILE *stream) {
  if (size <= 0) return NULL;
  int length = 0;
  while (length < size - 1 && !(length && line[length - 1] == '\n')) {
    wint_t character = fgetwc(stream);
    if (character == WEOF && (!length || !feof(stream))) return NULL;
    if (character == WEOF) break;
    line[length++] = character;
  }
  line[length] = 0;
  return line;
}

static bool put_character(FILE *stream, wchar_t character) {
  char bytes[4];
  orient(stream, 1);
  size_t length = wcrtomb(bytes, character, &(mbstate_t){0});
  if (length > 4) stream->flags |= FAILED;
  return length <= 4 && __put(stream, bytes, length) == length;
}

wint_t fputwc(wchar_t character, FILE *stream) {
  return put_character(stream, character) && finish(stream) ? (wint_t)character : WEOF;
}

int fputws(const wchar_t *text, FILE *stream) {
  while (*text && put_character(stream, *text)) text++;
  return finish(stream) && !*text ? 1 : -1;
}

wint_t getwc(FILE *stream) { return fgetwc(stream); }
wint_t getwchar(void) { return fgetwc(stdin); }
wint_t putwc(wchar_t character, FILE *stream) { return fputwc(character, stream); }
wint_t putwchar(wchar_t character) { return fputwc(character, stdout); }

// The format in UTF-8, to be freed.
static char *narrow(const wchar_t *format) {
  size_t size = 4 * wcslen(format) + 1;
  char *text = malloc(size);
  if (!text || wcsrtombs(text, &format, size, &(mbstate_t){0}) != (size_t)-1) return text;
  free(text);
  return NULL;
}

int vfwprintf(FILE *stream, const wchar_t *wide_format, va_list list) {
  orient(stream, 1);
  char *format = narrow(wide_format);
  int count = format ? __format_to_stream(stream, format, list, true) : -1;
  free(format);
  return count;
}

typedef struct {
  Sink sink;
  wchar_t *to, *last;
  mbstate_t state;
  char text[128];
} Decoder;

static void decode(Sink *sink) {
  Decoder *decoder = (Decoder *)sink;
  for (char *at = decoder->text; at < sink->at && decoder->to < decoder->last; at++) {
    size_t result = mbrtowc(decoder->to, at, 1, &decoder->state);
    if (result == (size_t)-1) sink->has_failed = true;
    else if (result != (size_t)-2) decoder->to++;
  }
  sink->at = decoder->text;
}

// Unlike snprintf, it fails if the text does not fit.
int vswprintf(wchar_t *to, size_t size, const wchar_t *wide_format, va_list list) {
  char *format = size ? narrow(wide_format) : NULL;
  if (!format) return -1;
  Decoder decoder = {.to = to, .last = to + smaller(size - 1, __INT_MAX__)};
  decoder.sink =
      (Sink){.at = decoder.text, .end = decoder.text + sizeof decoder.text, .drain = decode, .is_wide = true};
  int count = __format(&decoder.sink, format, list);
  decode(&decoder.sink);
  *decoder.to = 0;
  free(format);
  return decoder.sink.has_failed || (size_t)count >= size ? -1 : count;
}

static int scan(Reader *reader, const wchar_t *wide_format, va_list list) {
  char *format = narrow(wide_format);
  int count = format ? __scan(reader, format, list, true) : EOF;
  free(format);
  return count;
}

static bool refill_character(Reader *reader) {
  wint_t character = fgetwc((FILE *)reader->source);
  if (character == WEOF) return false;
  reader->at = reader->encoded;
  reader->end = reader->at + wcrtomb((char *)reader->encoded, character, &(mbstate_t){0});
  return true;
}

int vfwscanf(FILE *stream, const wchar_t *format, va_list list) {
  Reader reader = {.refill = refill_character, .source = stream, .limit = -1};
  int count = scan(&reader, format, list);
  while (reader.end != reader.at) ungetc(*--reader.end, stream);
  return count;
}

int vswscanf(const wchar_t *text, const wchar_t *format, va_list list) {
  Reader reader = __wide_reader(text);
  return scan(&reader, format, list);
}

int vwprintf(const wchar_t *format, va_list list) { return vfwprintf(stdout, format, list); }
int wprintf(const wchar_t *format, ...) { WITH_REST(format, vfwprintf(stdout, format, rest)); }
int fwprintf(FILE *to, const wchar_t *format, ...) { WITH_REST(format, vfwprintf(to, format, rest)); }
int swprintf(wchar_t *to, size_t size, const wchar_t *format, ...) {
  WITH_REST(format, vswprintf(to, size, format, rest));
}
int vwscanf(const wchar_t *format, va_list list) { return vfwscanf(stdin, format, list); }
int wscanf(const wchar_t *format, ...) { WITH_REST(format, vfwscanf(stdin, format, rest)); }
int fwscanf(FILE *from, const wchar_t *format, ...) { WITH_REST(format, vfwscanf(from, format, rest)); }
int swscanf(const wchar_t *from, const wchar_t *format, ...) { WITH_REST(format, vswscanf(from, format, rest)); }
