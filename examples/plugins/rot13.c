// Moves each letter 13 places along the alphabet.
#include <stdlib.h>
#include <string.h>
#include "plugin.h"

void transform(const char *text) {
  char *copy = strdup(text);
  if (!copy) abort();
  for (char *c = copy; *c; c++) {
    if (*c >= 'a' && *c <= 'z') *c = 'a' + (*c - 'a' + 13) % 26;
    else if (*c >= 'A' && *c <= 'Z') *c = 'A' + (*c - 'A' + 13) % 26;
  }
  emit(copy);
  free(copy);
}
