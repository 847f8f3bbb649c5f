// The conversions of scanf. The wide forms work in UTF-8 too, and only count differently.
#include "format.h"
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

typedef enum { MATCHED, MISMATCHED, ENDED } Outcome;

typedef struct {
  Reader *reader;
  bool is_wide;
  // The bytes taken that did not start a character, if characters are what is counted.
  size_t continuations;
} Scan;

typedef struct {
  // Null if the result is not wanted.
  void *target;
  size_t width;
  int size;
  bool allocates;
  char letter;
  // What is between the brackets of %[.
  const char *set, *set_end;
} Directive;

// Where text goes, a byte or a wide character at a time.
typedef struct {
  char *bytes;
  size_t length, capacity;
} Text;

static size_t length_from(int lead) { return lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4; }

static int next_member(const char **set, bool is_wide) {
  wchar_t member = (unsigned char)**set;
  *set += is_wide && member >= 0x80 ? mbrtowc(&member, *set, 4, &(mbstate_t){0}) : 1;
  return member;
}

// set: "^"? (member ("-" member)?)+
static bool is_in_set(const Directive *directive, int character, bool is_wide) {
  bool is_negated = *directive->set == '^';
  for (const char *at = directive->set + is_negated; at < directive->set_end;) {
    int low = next_member(&at, is_wide), high = low;
    if (*at == '-' && at + 1 < directive->set_end) {
      const char *after = at + 1;
      int last = next_member(&after, is_wide);
      if (last >= low) high = last, at = after;
    }
    if (character >= low && character <= high) return !is_negated;
  }
  return is_negated;
}

// A wide reader has all of a character at hand once it has its first byte.
static int peek_character(Scan *scan) {
  Reader *reader = scan->reader;
  wchar_t character = peek(reader);
  if (scan->is_wide && character >= 0x80) {
    size_t at_hand = reader->end - reader->at;
    if (mbrtowc(&character, (const char *)reader->at, at_hand, &(mbstate_t){0}) > 4) return fail(EILSEQ);
  }
  return character;
}

static bool append(Text *text, const void *bytes, size_t size) {
  if (text->length + size > text->capacity) {
    char *grown = realloc(text->bytes, text->capacity = 2 * text->capacity + 32);
    if (!grown) return false;
    text->bytes = grown;
  }
  for (size_t i = 0; text->bytes && i < size; i++) text->bytes[text->length + i] = ((const char *)bytes)[i];
  text->length += size;
  return true;
}

// Moves one character, or one byte if neither side is wide.
static bool move_character(Scan *scan, Text *text, bool to_wide) {
  Reader *reader = scan->reader;
  char bytes[4];
  size_t length = scan->is_wide || to_wide ? length_from(peek(reader)) : 1;
  for (size_t i = 0; i < length; i++) {
    if (peek(reader) < 0) return !fail(EILSEQ);
    bytes[i] = *reader->at;
    advance(reader);
  }
  if (scan->is_wide) scan->continuations += length - 1;
  if (!to_wide) return append(text, bytes, length);
  wchar_t character;
  return mbrtowc(&character, bytes, length, &(mbstate_t){0}) <= 4 && append(text, &character, sizeof character);
}

static Outcome scan_text(Scan *scan, const Directive *directive) {
  bool allocates = directive->allocates && directive->target, to_wide = directive->size == 8, is_sound = true;
  char letter = directive->letter;
  Text text = {allocates ? NULL : directive->target, 0, allocates ? 0 : -1};
  for (size_t rest = directive->width ? directive->width : letter == 'c' ? 1 : (size_t)-1; rest && is_sound; rest--) {
    int character = peek_character(scan);
    if (character < 0 || (letter == 's' && is_space(character))) break;
    if (letter == '[' && !is_in_set(directive, character, scan->is_wide)) break;
    is_sound = move_character(scan, &text, to_wide);
  }
  is_sound = is_sound && text.length && (letter == 'c' || append(&text, &(wchar_t){0}, to_wide ? sizeof(wchar_t) : 1));
  if (allocates && is_sound) *(char **)directive->target = text.bytes;
  else if (allocates) free(text.bytes);
  return is_sound ? MATCHED : MISMATCHED;
}

static Outcome scan_integer(Reader *reader, const Directive *directive, unsigned base) {
  char letter = directive->letter;
  unsigned long value = 0;
  if (letter == 'p' && peek(reader) == '(') {
    for (const char *at = "(nil)"; *at; at++) {
      if (!skip(reader, *at)) return MISMATCHED;
    }
  } else {
    value = __read_integer(reader, base, letter == 'd' || letter == 'i');
    if (!reader->accepted) return MISMATCHED;
  }
  if (directive->target) store_integer(directive->target, letter == 'p' ? 8 : directive->size, value);
  return MATCHED;
}

// As in glibc, an exponent with no digits is taken and ignored.
static Outcome scan_floating(Reader *reader, const Directive *directive) {
  double value = __read_floating(reader, directive->size != 8);
  bool is_broken_word = value - value != 0 && reader->accepted != reader->taken;
  if (!reader->accepted || is_broken_word) return MISMATCHED;
  if (directive->target && directive->size == 8) *(double *)directive->target = value;
  else if (directive->target) *(float *)directive->target = value;
  return MATCHED;
}

static Outcome scan_number(Reader *reader, const Directive *directive) {
  switch (directive->letter) {
  case 'd':
  case 'u': return scan_integer(reader, directive, 10);
  case 'i': return scan_integer(reader, directive, 0);
  case 'o': return scan_integer(reader, directive, 8);
  case 'x':
  case 'X':
  case 'p': return scan_integer(reader, directive, 16);
  case 'f':
  case 'F':
  case 'e':
  case 'E':
  case 'g':
  case 'G':
  case 'a':
  case 'A': return scan_floating(reader, directive);
  default: return MISMATCHED;
  }
}

static Outcome convert(Scan *scan, const Directive *directive) {
  Reader *reader = scan->reader;
  char letter = directive->letter;
  if (letter == 'n') {
    if (directive->target) store_integer(directive->target, directive->size, reader->taken - scan->continuations);
    return MATCHED;
  }
  if (letter != 'c' && letter != '[') skip_spaces(reader);
  if (peek(reader) < 0) return ENDED;
  if (letter == '%') return skip(reader, '%') ? MATCHED : MISMATCHED;
  if (letter == 'c' || letter == 's' || letter == '[') return scan_text(scan, directive);
  reader->accepted = 0;
  if (directive->width) reader->limit = reader->taken + directive->width;
  Outcome outcome = scan_number(reader, directive);
  reader->limit = -1;
  return outcome;
}

// directive: position "*"? digit* "m"? modifier? (letter | "[" set "]"). Returns null if it is cut short.
static const char *read_directive(const char *format, Arguments *arguments, Directive *directive) {
  long position = read_position(&format);
  bool is_wanted = true;
  for (; *format == '*' || *format == '\''; format++) is_wanted &= *format != '*';
  directive->width = read_count(&format);
  format += directive->allocates = *format == 'm';
  directive->size = read_size(&format);
  char letter = directive->letter = *format++;
  if (!letter) return NULL;
  if (letter == 'C' || letter == 'S') {
    directive->letter |= 32;
    directive->size = 8;
  }
  directive->target = is_wanted && letter != '%' ? *(void *const *)argument(arguments, position) : NULL;
  if (letter != '[') return format;
  directive->set = format;
  format += *format == '^';
  directive->set_end = *format ? strchr(format + 1, ']') : NULL;
  return directive->set_end ? directive->set_end + 1 : NULL;
}

int __scan(Reader *reader, const char *format, va_list list, bool is_wide) {
  Scan scan = {reader, is_wide, 0};
  Arguments arguments = arguments_of(list);
  Outcome outcome = MATCHED;
  int count = 0;
  while (outcome == MATCHED && *format) {
    unsigned char byte = *format++;
    if (is_space(byte)) {
      skip_spaces(reader);
    } else if (byte != '%') {
      outcome = peek(reader) < 0 ? ENDED : skip(reader, byte) ? MATCHED : MISMATCHED;
      scan.continuations += is_wide && (byte & 0xc0) == 0x80;
    } else {
      Directive directive;
      if (!(format = read_directive(format, &arguments, &directive))) break;
      outcome = convert(&scan, &directive);
      count += outcome == MATCHED && directive.target && directive.letter != 'n';
    }
  }
  return outcome == ENDED && !count ? EOF : count;
}
