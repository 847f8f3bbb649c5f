#include <stdarg.h>
#include <stddef.h>

int allocations, write = 9, vsnprintf_calls;
static _Alignas(16) char arena[1 << 20];
static size_t used;

void *malloc(size_t size) {
  allocations++;
  used += (size + 15) / 16 * 16;
  return arena + sizeof arena - used;
}

void free(void *pointer) {}
int rand(void) { return 4; }
int vsnprintf(char *text, size_t size, const char *format, va_list rest) { return ++vsnprintf_calls; }
