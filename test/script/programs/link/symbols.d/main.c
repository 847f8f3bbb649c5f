// Which definition a name stands for, and the order of what runs around main.
#include <stdio.h>
#include <stdlib.h>

extern int shared, table[];
extern int *const inside;
extern int (*const chosen)(void);
extern char aligned[];
int other_count(void), strong(void), (*address_of_strong(void))(void);
long widen();
void say_unprototyped(void);

static int count(void) { static int calls; return ++calls; }
__attribute__((weak)) int strong(void) { return -1; }
__attribute__((weak)) int only_weak(void) { return 7; }
__attribute__((weak)) int setting = 1;
extern int absent_variable __attribute__((weak));
extern void absent(void) __attribute__((weak));
void (*absent_pointer)(void) = absent;
inline int twice(int n) { return 2 * n; }
int (*volatile twice_pointer)(int) = twice;

__attribute__((constructor(300))) static void third(void) { puts("constructor 300"); }
__attribute__((constructor)) static void last(void) { puts("constructor of main.c"); }
__attribute__((destructor(300))) static void undo_third(void) { puts("destructor 300"); }
static void at_exit(void) { puts("atexit"); }

int main(void) {
  atexit(at_exit);
  count();
  printf("%d %d\n", count(), other_count());
  printf("%d %d %d\n", strong(), only_weak(), setting);
  printf("%d %d %d\n", absent == NULL, &absent_variable == NULL, absent_pointer == NULL);
  if (absent) absent();
  printf("%d %d %d\n", shared, *inside, (int)(inside - table));
  printf("%d %d %d\n", chosen(), chosen == strong, address_of_strong() == strong);
  printf("%d %d %ld\n", twice(4), twice_pointer(5), widen(1L << 40, 2));
  printf("%d\n", (int)((size_t)aligned % 4096));
  fflush(stdout);
  say_unprototyped();
  return 3;
}
