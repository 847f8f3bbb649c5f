// `ferrule run --check examples/overflow.c` finds the fault.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *copy_of(const char *text) {
  char *copy = malloc(strlen(text));
  return strcpy(copy, text);
}

int main(void) {
  char *name = copy_of("Ada");
  puts(name);
  free(name);
}
