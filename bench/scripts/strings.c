// Text that is formatted, searched, split, compared and parsed, by the C library and by hand.
#include "shrink.h"
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const WORDS[] = {"anchor", "brass", "collar", "driftwood", "eye", "ferrule", "grommet", "hinge"};

static char text[1 << 17], copy[1 << 17];

static int isPalindrome(const char *word) {
  for (const char *end = word + strlen(word) - 1; word < end; word++, end--) {
    if (*word != *end) return 0;
  }
  return 1;
}

int main(void) {
  unsigned seed = 1;
  long total = 0;
  for (int round = 0; round < 600 / SHRINK; round++) {
    size_t length = 0;
    while (length < sizeof text - 64) {
      seed = seed * 1664525 + 1013904223;
      length += snprintf(text + length, 64, "%s %u, ", WORDS[seed >> 29], seed >> 8 & 0xffff);
    }
    for (const char *found = text; (found = strstr(found, "ferrule 1")); found++) total++;
    for (size_t i = 0; i <= length; i++) copy[i] = toupper((unsigned char)text[i]);
    for (char *word = strtok(copy, " ,"); word; word = strtok(NULL, " ,")) {
      if (isdigit((unsigned char)*word)) total += atoi(word);
      else total += strcmp(word, "GROMMET") == 0;
      total += isPalindrome(word);
    }
  }
  printf("%ld\n", total);
}
