// Finding characters in strings, and splitting strings at them.
#define _GNU_SOURCE
#include "words.h"
#include <string.h>

char *__strchrnul(const char *at, int character) {
  if (!word_fits(at)) {
    for (; (size_t)at & 7; at++) {
      if (!*at || *at == (char)character) return (char *)at;
    }
  }
  for (Word wanted = repeated(character);; at = next_word(at)) {
    Word word = WORD_AT(at), marks = zeros_of(word) | zeros_of(word ^ wanted);
    if (marks) return (char *)at + first_marked(marks);
  }
}

char *strchrnul(const char *text, int character) { return __strchrnul(text, character); }

char *strchr(const char *text, int character) {
  char *found = __strchrnul(text, character);
  return *found == (char)character ? found : NULL;
}

char *strrchr(const char *text, int character) {
  for (const char *at = text + strlen(text); at >= text; at--) {
    if (*at == (char)character) return (char *)at;
  }
  return NULL;
}

char *index(const char *text, int character) { return strchr(text, character); }
char *rindex(const char *text, int character) { return strrchr(text, character); }

// How many characters at the start of the text are in the set, or are not.
static inline size_t span(const char *text, const char *set, Word inside) {
  Word members[4] = {!inside, 0, 0, 0};
  const unsigned char *at;
  for (at = (const unsigned char *)set; *at; at++) members[*at >> 6] |= 1ul << (*at & 63);
  for (at = (const unsigned char *)text; (members[*at >> 6] >> (*at & 63) & 1) == inside;) at++;
  return (const char *)at - text;
}

size_t strspn(const char *text, const char *set) {
  if (!set[0] || set[1]) return span(text, set, 1);
  size_t length = 0;
  while (text[length] == set[0]) length++;
  return length;
}

size_t strcspn(const char *text, const char *set) {
  return set[0] && set[1] ? span(text, set, 0) : (size_t)(__strchrnul(text, set[0]) - text);
}

char *strpbrk(const char *text, const char *set) {
  text += strcspn(text, set);
  return *text ? (char *)text : NULL;
}

static char *next_token(char *text, const char *separators, char **rest) {
  if (!text && !(text = *rest)) return NULL;
  text += strspn(text, separators);
  char *end = text + strcspn(text, separators);
  *rest = *end ? end + 1 : end;
  if (end == text) return NULL;
  if (*end) *end = 0;
  return text;
}

char *strtok_r(char *restrict text, const char *restrict separators, char **restrict rest) {
  return next_token(text, separators, rest);
}

char *strtok(char *restrict text, const char *restrict separators) {
  static char *rest;
  return next_token(text, separators, &rest);
}

char *strsep(char **restrict rest, const char *restrict separators) {
  char *token = *rest;
  if (!token) return NULL;
  char *end = strpbrk(token, separators);
  if (end) *end++ = 0;
  *rest = end;
  return token;
}
