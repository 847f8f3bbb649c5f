// Strings of wide characters.
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

wchar_t *wmemcpy(wchar_t *restrict to, const wchar_t *restrict from, size_t count) {
  return memcpy(to, from, count * sizeof *to);
}
wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) { return memmove(to, from, count * sizeof *to); }

wchar_t *wmemset(wchar_t *to, wchar_t character, size_t count) {
  for (size_t at = 0; at < count; at++) to[at] = character;
  return to;
}

wchar_t *wmemchr(const wchar_t *text, wchar_t character, size_t count) {
  for (; count > 0; count--, text++) {
    if (*text == character) return (wchar_t *)text;
  }
  return NULL;
}

int wmemcmp(const wchar_t *left, const wchar_t *right, size_t count) {
  for (; count > 0; count--, left++, right++) {
    if (*left != *right) return *left < *right ? -1 : 1;
  }
  return 0;
}

size_t wcsnlen(const wchar_t *text, size_t most) {
  size_t length = 0;
  while (length < most && text[length]) length++;
  return length;
}

size_t wcslen(const wchar_t *text) { return wcsnlen(text, -1); }
wchar_t *wcscpy(wchar_t *restrict to, const wchar_t *restrict from) { return wmemcpy(to, from, wcslen(from) + 1); }
wchar_t *wcscat(wchar_t *restrict to, const wchar_t *restrict from) { return wcsncat(to, from, -1); }

wchar_t *wcsncpy(wchar_t *restrict to, const wchar_t *restrict from, size_t size) {
  size_t length = wcsnlen(from, size);
  wmemset(to + length, 0, size - length);
  return wmemcpy(to, from, length);
}

wchar_t *wcsncat(wchar_t *restrict to, const wchar_t *restrict from, size_t most) {
  size_t length = wcsnlen(from, most);
  wmemcpy(to + wcslen(to), from, length)[length] = 0;
  return to;
}

wchar_t *wcsdup(const wchar_t *text) {
  wchar_t *copy = malloc((wcslen(text) + 1) * sizeof *text);
  return copy ? wcscpy(copy, text) : NULL;
}

int wcsncmp(const wchar_t *left, const wchar_t *right, size_t most) {
  for (; most > 0; most--, left++, right++) {
    if (*left != *right) return *left < *right ? -1 : 1;
    if (!*left) break;
  }
  return 0;
}

int wcsncasecmp(const wchar_t *left, const wchar_t *right, size_t most) {
  for (; most > 0; most--) {
    wint_t a = towlower(*left++), b = towlower(*right++);
    if (a != b || !a) return a - b;
  }
  return 0;
}

int wcscmp(const wchar_t *left, const wchar_t *right) { return wcsncmp(left, right, -1); }
int wcscoll(const wchar_t *left, const wchar_t *right) { return wcsncmp(left, right, -1); }
int wcscasecmp(const wchar_t *left, const wchar_t *right) { return wcsncasecmp(left, right, -1); }

size_t wcsxfrm(wchar_t *restrict to, const wchar_t *restrict from, size_t size) {
  size_t length = wcslen(from);
  wmemcpy(to, from, length < size ? length + 1 : size);
  return length;
}

wchar_t *wcschr(const wchar_t *text, wchar_t character) {
  while (*text && *text != character) text++;
  return *text == character ? (wchar_t *)text : NULL;
}

wchar_t *wcsrchr(const wchar_t *text, wchar_t character) {
  const wchar_t *last = NULL;
  do {
    if (*text == character) last = text;
  } while (*text++);
  return (wchar_t *)last;
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *wanted) {
  for (size_t length = wcslen(wanted); wcsncmp(text, wanted, length) != 0; text++) {
    if (!*text) return NULL;
  }
  return (wchar_t *)text;
}

static size_t span(const wchar_t *text, const wchar_t *set, int inside) {
  size_t length = 0;
  while (text[length] && (wcschr(set, text[length]) != NULL) == inside) length++;
  return length;
}

size_t wcsspn(const wchar_t *text, const wchar_t *set) { return span(text, set, 1); }
size_t wcscspn(const wchar_t *text, const wchar_t *set) { return span(text, set, 0); }

wchar_t *wcspbrk(const wchar_t *text, const wchar_t *set) {
  text += span(text, set, 0);
  return *text ? (wchar_t *)text : NULL;
}

wchar_t *wcstok(wchar_t *restrict text, const wchar_t *restrict separators, wchar_t **restrict rest) {
  if (!text && !(text = *rest)) return NULL;
  text += span(text, separators, 1);
  wchar_t *end = wcspbrk(text, separators);
  if (end) *end++ = 0;
  *rest = end;
  return *text ? text : NULL;
}
