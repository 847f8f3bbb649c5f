/* Names across files: static, inline, weak, aliased and renamed ones, and constructors. */
#include "shared.h"
#include <stdio.h>

static int private = 1;
extern int absent(void) __attribute__((weak)), absent_variable __attribute__((weak));
int renamed(void) __asm__("other_private"), nickname(void), other_tally(void), unprototyped();
struct span span_of(const char *text);
__attribute__((weak)) const char *greeting(void) { return "weak"; }
static int *third = table + 2;

__attribute__((constructor(300))) static void later(void) { puts("constructor 300"); }
__attribute__((destructor)) static void last(void) { puts("destructor"); }

int main(void) {
  int (*volatile pointer)(int, int) = larger;
  printf("%d %d %d\n", private, renamed(), nickname());
  printf("%d %d %s\n", absent ? absent() : -1, &absent_variable != 0, greeting());
  printf("%d %d %d %ld\n", larger(1, 2), pointer(4, 3), *third, span_of("four").length);
  tally();
  printf("%d %d %d\n", tally(), other_tally(), unprototyped('a', 2.5f));
}
