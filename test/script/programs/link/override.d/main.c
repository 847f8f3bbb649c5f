// A program may take the library's names. The library goes on using its own, but for the allocator.
#include <stdio.h>
#include <string.h>

extern int allocations, write, vsnprintf_calls;
int rand(void);

int main(void) {
  char text[16];
  int before = allocations;
  char *copy = strdup("copied");
  printf("%d\n", allocations - before);
  snprintf(text, sizeof text, "%s %d", copy, write);
  printf("%s %d %d\n", text, rand(), vsnprintf_calls);
}
