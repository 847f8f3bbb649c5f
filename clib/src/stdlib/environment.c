// Environment variables. A script changes only its own copy of what it was granted.
#include "../internal.h"
#include <stdlib.h>
#include <string.h>

char **environ;

static char *none[1];
static bool is_loaded;
// The last list that we allocated, which the script may have replaced with its own.
static char **owned;

char **__environment(void) {
  if (is_loaded || environ) return environ ? environ : none;
  is_loaded = true;
  environ = none;
  int size = __system_environment(NULL, 0);
  char *text = size > 0 ? malloc(size) : NULL;
  if (!text) return environ;
  __system_environment(text, size);
  size_t count = 0;
  for (int i = 0; i < size; i++) count += !text[i];
  char **list = malloc((count + 1) * sizeof *list);
  if (!list) return environ;
  for (size_t i = 0; i < count; i++) {
    list[i] = text;
    while (*text++) continue;
  }
  list[count] = NULL;
  return environ = list;
}

// Its place in the list, or the list's end.
static char **find(const char *name, size_t length) {
  char **entry = __environment();
  while (*entry && (strncmp(*entry, name, length) || (*entry)[length] != '=')) entry++;
  return entry;
}

static bool is_name(const char *name) { return name && *name && !strchr(name, '='); }

char *getenv(const char *name) {
  size_t length = strlen(name);
  char *entry = *find(name, length);
  return entry ? entry + length + 1 : NULL;
}

// The old text is never freed, since what getenv gave may still be in use.
static int put(char *text, size_t name_length) {
  char **entry = find(text, name_length);
  if (!*entry) {
    size_t count = entry - __environment();
    char **list = malloc((count + 2) * sizeof *list);
    if (!list) return -1;
    memcpy(list, __environment(), count * sizeof *list);
    list[count + 1] = NULL;
    if (owned == environ) free(owned);
    environ = owned = list;
    entry = list + count;
  }
  *entry = text;
  return 0;
}

static int take_out(const char *name) {
  if (!is_name(name)) return fail(EINVAL);
  for (char **entry; *(entry = find(name, strlen(name)));) {
    for (; *entry; entry++) entry[0] = entry[1];
  }
  return 0;
}

int setenv(const char *name, const char *value, int overwrite) {
  if (!is_name(name)) return fail(EINVAL);
  size_t length = strlen(name);
  if (!overwrite && *find(name, length)) return 0;
  char *text = malloc(length + strlen(value) + 2);
  if (!text) return -1;
  memcpy(text, name, length);
  text[length] = '=';
  strcpy(text + length + 1, value);
  return put(text, length);
}

int unsetenv(const char *name) { return take_out(name); }

int putenv(char *text) {
  char *equals = strchr(text, '=');
  return equals ? put(text, equals - text) : take_out(text);
}

int clearenv(void) {
  is_loaded = true;
  environ = NULL;
  return 0;
}
