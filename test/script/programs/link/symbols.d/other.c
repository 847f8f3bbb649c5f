int puts(const char *);

int shared = 5, setting = 2, table[] = {10, 20, 30};
int *const inside = &table[2];
_Alignas(4096) char aligned[3];

static int count(void) { static int calls = 100; return ++calls; }
int other_count(void) { return count(); }
int strong(void) { return 1; }
int (*const chosen)(void) = strong;
int (*address_of_strong(void))(void) { return strong; }
int twice(int n) { return 2 * n; }
long widen(long a, int b) { return a + b; }
int dprintf();
void say_unprototyped(void) { dprintf(1, "%d %.1f %s\n", -1, 2.5, "text"), dprintf(1, "%s\n", "alone"); }

__attribute__((constructor(200))) static void second(void) { puts("constructor 200"); }
__attribute__((destructor(200))) static void undo_second(void) { puts("destructor 200"); }
