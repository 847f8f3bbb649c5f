// checked.wasm is this program in version 1 of the format, with every check. Each function fails one, on its own line.
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static int *kept;
static void keep(void) { int local = 1; kept = &local; }
static int twice(int n) { return 2 * n; }
static void say(const char *format, ...) { va_list list; va_start(list, format); vprintf(format, list); va_end(list); }

int sound(int n) { int *p = malloc(8); p[1] = n; n = p[1] + 1; free(p); return *(int *)(long)&n; }
int out_of_bounds(int n) { int *p = calloc(n, sizeof *p); return p[n]; }
int use_after_free(int n) { int *p = calloc(n, sizeof *p); free(p); return *p; }
void double_free(int n) { int *p = malloc(n); free(p); free(p); }
int use_after_return(int n) { keep(); return *kept + n; }
void pointer_arithmetic(int n) { kept = (int *)malloc(4) + n; }
int misaligned(int n) { char *p = calloc(n, 8); return *(int *)(p + 1); }
float wrong_type(int n) { int *p = malloc(4); *p = n; return *(float *)p; }
int uninitialized_variable(int n) { int unset; if (n == 0) unset = 1; return unset + 1; }
int uninitialized_memory(int n) { int *p = malloc(4 * n); return *p + 1; }
int overflow_int(int n) { return n * 0x7fffffff; }
long overflow_long(int n) { return n * 0x7fffffffffffffff; }
int overflow_wide(int n) { return (n * ((__int128)1 << 126)) >> 120; }
int overflow_conversion(int n) { return n * 1e10; }
int bad_shift(int n) { return 1 << n * 20; }
int division_by_zero(int n) { return 1 / (n - 2); }
void bad_format(int n) { const char *format = n ? "%s" : "%d"; say(format, n); }
double bad_call(int n) { double (*volatile f)(double) = (void *)twice; return f(n); }
void leak(int n) { kept = malloc(n); kept = NULL; }
