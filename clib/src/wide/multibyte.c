// Between UTF-8 and wide characters. A state has the count of bytes that are still to come, and the bits so far.
#include <errno.h>
#include <uchar.h>
#include <wchar.h>

#define INVALID ((size_t)-1)
#define INCOMPLETE ((size_t)-2)
#define LEFT_OVER ((size_t)-3)

// The count also has the least and the greatest that the next byte may be, which rule out long forms and surrogates.
#define EXPECTING(count, least, greatest) ((count) | (least) << 8 | (greatest) << 16)

// The count of a state that holds half of a UTF-16 pair.
enum { HALF_A_PAIR = 1 << 24 };

static size_t invalid(mbstate_t *state) {
  *state = (mbstate_t){0};
  errno = EILSEQ;
  return INVALID;
}

static int begin_sequence(unsigned lead, mbstate_t *state) {
  if (lead < 0xc2 || lead > 0xf4) return 0;
  unsigned count = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
  unsigned least = lead == 0xe0   ? 0xa0
                   : lead == 0xf0 ? 0x90
                                  : 0x80,
           greatest = lead == 0xed   ? 0x9f
                      : lead == 0xf4 ? 0x8f
                                     : 0xbf;
  *state = (mbstate_t){EXPECTING(count, least, greatest), lead & 0x3f >> count};
  return 1;
}

size_t mbrtowc(wchar_t *restrict result, const char *restrict text, size_t size, mbstate_t *restrict given) {
  static mbstate_t own;
  mbstate_t *state = given ? given : &own;
  if (!text) return mbrtowc(NULL, "", 1, state);
  for (size_t used = 0; used < size;) {
    unsigned byte = (unsigned char)text[used++], value = byte, count = state->__count;
    if (count) {
      if (byte < (count >> 8 & 255) || byte > (count >> 16 & 255)) return invalid(state);
      value = state->__value << 6 | (byte & 63);
      *state = (count & 3) > 1 ? (mbstate_t){EXPECTING((count & 3) - 1, 0x80, 0xbf), value} : (mbstate_t){0};
    } else if (byte >= 0x80 && !begin_sequence(byte, state)) {
      return invalid(state);
    }
    if (state->__count) continue;
    if (result) *result = value;
    return value ? used : 0;
  }
  return INCOMPLETE;
}

size_t wcrtomb(char *restrict text, wchar_t character, mbstate_t *restrict state) {
  unsigned code = character;
  if (!text) return 1;
  if (code > 0x10ffff || code >> 11 == 0xd800 >> 11) return invalid(&(mbstate_t){0});
  size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  for (size_t at = length - 1; at > 0; at--, code >>= 6) text[at] = 0x80 | (code & 63);
  text[0] = length == 1 ? code : 0xf00 >> length | code;
  return length;
}

wint_t btowc(int byte) { return (unsigned)byte < 0x80 ? (wint_t)byte : WEOF; }
int wctob(wint_t character) { return character < 0x80 ? (int)character : -1; }
int mbsinit(const mbstate_t *state) { return !state || !state->__count; }

size_t mbrlen(const char *restrict text, size_t size, mbstate_t *restrict state) {
  static mbstate_t own;
  return mbrtowc(NULL, text, size, state ? state : &own);
}

size_t mbsnrtowcs(wchar_t *restrict to, const char **restrict source, size_t size, size_t room,
                  mbstate_t *restrict given) {
  static mbstate_t own;
  mbstate_t *kept = given ? given : &own, state = *kept;
  const char *from = *source;
  size_t count = 0;
  for (; !to || count < room; count++) {
    size_t used = mbrtowc(to ? to + count : NULL, from, size, &state);
    if (used == 0) from = NULL;
    else if (used == INVALID) count = INVALID;
    else if (used == INCOMPLETE) from += size;
    else {
      from += used, size -= used;
      continue;
    }
    break;
  }
  // Counting alone changes nothing.
  if (to) *source = from, *kept = state;
  return count;
}

size_t wcsnrtombs(char *restrict to, const wchar_t **restrict source, size_t count, size_t room,
                  mbstate_t *restrict state) {
  const wchar_t *from = *source;
  size_t length = 0;
  for (; count > 0 && (!to || length < room); count--, from++) {
    char bytes[4];
    size_t size = wcrtomb(bytes, *from, state);
    if (size == INVALID) length = INVALID;
    if (size == INVALID || (to && size > room - length)) break;
    for (size_t at = 0; to && at < size; at++) to[length + at] = bytes[at];
    if (!*from) {
      from = NULL;
      break;
    }
    length += size;
  }
  if (to) *source = from;
  return length;
}

size_t mbsrtowcs(wchar_t *restrict to, const char **restrict source, size_t room, mbstate_t *restrict state) {
  return mbsnrtowcs(to, source, -1, room, state);
}

size_t wcsrtombs(char *restrict to, const wchar_t **restrict source, size_t room, mbstate_t *restrict state) {
  return wcsnrtombs(to, source, -1, room, state);
}

size_t c32rtomb(char *restrict text, char32_t character, mbstate_t *restrict state) {
  return wcrtomb(text, character, state);
}

size_t mbrtoc32(char32_t *restrict result, const char *restrict text, size_t size, mbstate_t *restrict state) {
  static mbstate_t own;
  return mbrtowc((wchar_t *)result, text, size, state ? state : &own);
}

size_t mbrtoc16(char16_t *restrict result, const char *restrict text, size_t size, mbstate_t *restrict given) {
  static mbstate_t own;
  mbstate_t *state = given ? given : &own;
  wchar_t code = state->__value;
  size_t used = LEFT_OVER;
  if (state->__count == HALF_A_PAIR) *state = (mbstate_t){0};
  else if ((used = mbrtowc(&code, text, size, state)) >= INCOMPLETE || !text) return used;
  if (code > 0xffff) {
    *state = (mbstate_t){HALF_A_PAIR, 0xdc00 | (code & 0x3ff)};
    code = 0xd800 | (code - 0x10000) >> 10;
  }
  if (result) *result = code;
  return used;
}

size_t c16rtomb(char *restrict text, char16_t unit, mbstate_t *restrict given) {
  static mbstate_t own;
  mbstate_t *state = given ? given : &own, before = *state;
  *state = (mbstate_t){0};
  if (!text) return 1;
  if (before.__count == HALF_A_PAIR) {
    if (unit >> 10 != 0xdc00 >> 10) return invalid(state);
    return wcrtomb(text, 0x10000 + ((before.__value & 0x3ff) << 10 | (unit & 0x3ff)), state);
  }
  if (unit >> 10 != 0xd800 >> 10) return wcrtomb(text, unit, state);
  *state = (mbstate_t){HALF_A_PAIR, unit};
  return 0;
}
