// The classes and cases of wide characters. Beyond ASCII they come from the host's tables of Unicode.
#include "../system.h"
#include <ctype.h>
#include <string.h>
#include <wctype.h>

static int has(wint_t c, int property) { return (__system_character_class(c) & property) != 0; }

int iswdigit(wint_t c) { return isdigit(c); }
int iswxdigit(wint_t c) { return isxdigit(c); }
int iswalpha(wint_t c) { return c < 128 ? isalpha(c) : has(c, SYSTEM_LETTER); }
int iswlower(wint_t c) { return c < 128 ? islower(c) : has(c, SYSTEM_LOWER); }
int iswupper(wint_t c) { return c < 128 ? isupper(c) : has(c, SYSTEM_UPPER); }
int iswprint(wint_t c) { return c < 128 ? isprint(c) : has(c, SYSTEM_PRINTABLE); }
int iswblank(wint_t c) { return c < 128 ? isblank(c) : has(c, SYSTEM_BLANK); }

static int is_separator(wint_t c) { return c == 0x2028 || c == 0x2029; }

int iswspace(wint_t c) { return c < 128 ? isspace(c) : is_separator(c) || iswblank(c); }
int iswcntrl(wint_t c) { return c < 32 || (c >= 127 && c < 160) || is_separator(c); }
int iswalnum(wint_t c) { return iswdigit(c) || iswalpha(c); }
int iswgraph(wint_t c) { return iswprint(c) && !iswspace(c); }
int iswpunct(wint_t c) { return iswgraph(c) && !iswalnum(c); }

wint_t towlower(wint_t c) { return c < 128 ? tolower(c) : __system_change_case(c, 0); }
wint_t towupper(wint_t c) { return c < 128 ? toupper(c) : __system_change_case(c, 1); }

static const struct {
  char name[8];
  int (*test)(wint_t);
} CLASSES[] = {
    {"alnum", iswalnum}, {"alpha", iswalpha}, {"blank", iswblank}, {"cntrl", iswcntrl},
    {"digit", iswdigit}, {"graph", iswgraph}, {"lower", iswlower}, {"print", iswprint},
    {"punct", iswpunct}, {"space", iswspace}, {"upper", iswupper}, {"xdigit", iswxdigit},
};

enum { CLASS_COUNT = sizeof CLASSES / sizeof *CLASSES };

// Counted from 1.
wctype_t wctype(const char *name) {
  wctype_t class = CLASS_COUNT;
  while (class > 0 && strcmp(name, CLASSES[class - 1].name) != 0) class --;
  return class;
}

int iswctype(wint_t c, wctype_t class) { return class - 1 < CLASS_COUNT && CLASSES[class - 1].test(c); }

static const int IS_TO_UPPER[] = {0, 1};

wctrans_t wctrans(const char *name) {
  return strcmp(name, "tolower") == 0 ? IS_TO_UPPER : strcmp(name, "toupper") == 0 ? IS_TO_UPPER + 1 : NULL;
}

wint_t towctrans(wint_t c, wctrans_t change) { return !change ? c : *change ? towupper(c) : towlower(c); }
