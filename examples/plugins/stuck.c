// Means to skip the first word, but never moves on. The time limit stops it.
#include "plugin.h"

void transform(const char *text) {
  while (*text && *text != ' ') {}
  emit(text);
}
