// There is one locale, C with UTF-8, and it answers to three names.
#include <locale.h>
#include <string.h>

// A bit for each category that was set by the name C.UTF-8.
static unsigned named_utf8;

static int is_utf8(const char *name) { return !*name || strcmp(name, "C.UTF-8") == 0 || strcmp(name, "C.utf8") == 0; }

char *setlocale(int category, const char *name) {
  if (category < 0 || category > LC_ALL) return NULL;
  unsigned categories = category == LC_ALL ? ~0u : 1u << category;
  if (name && is_utf8(name)) named_utf8 |= categories;
  else if (name && strcmp(name, "C") != 0 && strcmp(name, "POSIX") != 0) return NULL;
  else if (name) named_utf8 &= ~categories;
  return named_utf8 & categories ? "C.UTF-8" : "C";
}

// CHAR_MAX, for a number that the locale does not give.
enum { NONE = __SCHAR_MAX__ };

struct lconv *localeconv(void) {
  static struct lconv conventions = {".",  "",   "",   "",   "",   "",   "",   "",   "",   "",   NONE, NONE,
                                     NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE};
  return &conventions;
}
