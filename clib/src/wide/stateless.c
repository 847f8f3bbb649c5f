// The conversions of <stdlib.h>, which keep nothing from one call to the next.
#include <errno.h>
#include <stdlib.h>
#include <wchar.h>

int mbtowc(wchar_t *restrict result, const char *restrict text, size_t size) {
  size_t used = text ? mbrtowc(result, text, size, &(mbstate_t){0}) : 0;
  if (used <= MB_CUR_MAX) return used;
  errno = EILSEQ;
  return -1;
}

int mblen(const char *text, size_t size) { return mbtowc(NULL, text, size); }
int wctomb(char *text, wchar_t character) { return text ? (int)wcrtomb(text, character, NULL) : 0; }
size_t mbstowcs(wchar_t *restrict to, const char *restrict from, size_t room) {
  return mbsrtowcs(to, &(const char *){from}, room, &(mbstate_t){0});
}
size_t wcstombs(char *restrict to, const wchar_t *restrict from, size_t room) {
  return wcsrtombs(to, &(const wchar_t *){from}, room, NULL);
}
