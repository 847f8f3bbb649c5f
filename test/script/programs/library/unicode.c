// UTF-8, UTF-16, wide strings and the classes of characters.
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

static int sign(int order) { return (order > 0) - (order < 0); }

static void decode(const char *text) {
  mbstate_t state = {0};
  wchar_t whole = 0;
  errno = 0;
  long used = mbrtowc(&whole, text, strlen(text), &state);
  printf("%ld %x %d:", used, whole, errno == EILSEQ);
  memset(&state, 0, sizeof state);
  for (; used > 0 && *text; text++) {
    printf(" %ld", (long)mbrtowc(&whole, text, 1, &state));
    printf("/%d", mbsinit(&state) != 0);
  }
  printf(" %x\n", whole);
}

static void conversions(void) {
  const char *samples[] = {"a",    "é",        "€",     "😀",   "\xc0\x80", "\xe0\x80\x80", "\xed\xa0\x80",
                           "\x80", "\xe2\x82", "\xe2(", "\xff"};
  for (size_t at = 0; at < sizeof samples / sizeof *samples; at++) decode(samples[at]);
  unsigned long digest = 0;
  for (wchar_t code = 1; code <= 0x10ffff; code += code < 0x900 ? 1 : 63) {
    char bytes[8] = {0};
    wchar_t back = 0;
    size_t length = wcrtomb(bytes, code, &(mbstate_t){0});
    for (const char *at = bytes; *at; at++) digest = digest * 31 + *at;
    if (length != (size_t)-1 && (mbrtowc(&back, bytes, 8, NULL) != length || back != code))
      printf("%x is lost\n", code);
  }
  printf("%lx\n", digest);
  for (size_t room = 1; room < 13; room++) {
    const char *text = "aé€😀", *from = text;
    wchar_t wide[16] = {0};
    printf("%zu ", mbsrtowcs(wide, &from, room, &(mbstate_t){0}));
    printf("%td ", from ? from - text : -1);
    char narrow[16] = {0};
    const wchar_t *wide_from = wide;
    printf("%zu ", wcsrtombs(narrow, &wide_from, room, &(mbstate_t){0}));
    printf("%td %s\n", wide_from ? wide_from - wide : -1, narrow);
  }
  printf("%zu %ld\n", mbsrtowcs(NULL, &(const char *){"né"}, 0, NULL),
         (long)mbsrtowcs(NULL, &(const char *){"n\xff"}, 0, NULL));
  mbstate_t in = {0}, out = {0};
  for (const char *text = "é😀z"; *text;) {
    char16_t unit;
    char bytes[8] = {0};
    long used = mbrtoc16(&unit, text, strlen(text), &in), made = c16rtomb(bytes, unit, &out);
    printf("%ld %x %ld %s\n", used, unit, made, bytes);
    if (used > 0) text += used;
  }
  wchar_t wide[4];
  char narrow[8];
  printf("%d %d %d %d ", mblen("€", 3), mblen("€", 2), mbtowc(wide, "", 1), wctomb(narrow, L'é'));
  printf("%zu ", mbstowcs(wide, "aé€", 4));
  printf("%zu %s\n", wcstombs(narrow, wide, 8), narrow);
  printf("%x %x %d %d\n", btowc('a'), btowc(0xe9), wctob(L'a'), wctob(L'é'));
}

static void strings(void) {
  wchar_t text[40], *rest;
  wcsncat(wcscat(wcscpy(text, L"один, "), L"two,,"), L"три четыре", 3);
  printf("%ls %zu %zu %zu\n", text, wcslen(text), wcsspn(text, L"дои"), wcscspn(text, L"w"));
  printf("%ls|%ls|%ls|%ls\n", wcschr(text, L','), wcsrchr(text, L','), wcsstr(text, L"wo"), wmemchr(text, L'н', 5));
  printf("%d %d %d %d\n", sign(wcscmp(text, L"одна")), wcsncmp(text, L"одна", 2), wcscasecmp(L"ÉÑ", L"éñ"),
         sign(wmemcmp(L"b", L"a", 1)));
  for (wchar_t *word = wcstok(text, L", ", &rest); word; word = wcstok(NULL, L", ", &rest)) printf("[%ls]", word);
  wcsncpy(wmemset(text, L'x', 10), L"ab", 4);
  wmemmove(text + 1, text, 4);
  wchar_t *duplicate = wcsdup(L"ß");
  printf(" %x %x %x %x %ls\n", text[1], text[2], text[4], text[5], duplicate);
  free(duplicate);
}

int main(void) {
  printf("%s ", setlocale(LC_ALL, NULL));
  printf("%d ", setlocale(LC_ALL, "xx_YY") == NULL);
  printf("%s ", setlocale(LC_ALL, "C.UTF-8"));
  printf("%s %d\n", localeconv()->decimal_point, *localeconv()->thousands_sep);
  conversions();
  strings();
  const char *names[] = {"alnum", "alpha", "blank", "cntrl", "digit",  "graph", "lower",
                         "print", "punct", "space", "upper", "xdigit", "none"};
  for (const wchar_t *at = L"aF5 \t\n_\x7f\x85\xa0éÉßÿΩςжЖ中٣€—\u2003\u2028😀𐐀\xd800\xffffffff"; *at; at++) {
    printf("%x %x %x ", *at, towlower(*at), towctrans(*at, wctrans("toupper")));
    for (size_t name = 0; name < sizeof names / sizeof *names; name++)
      putchar(iswctype(*at, wctype(names[name])) ? 'x' : '.');
    putchar('\n');
  }
}
