#include "../system.h"
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

// Linux keeps other mappings further than this from the main stack, whatever its limit.
enum { SURE_ROOM = 64 << 20 };

// How far the main thread's stack may grow. The program's file name is at its very top.
static char *main_stack_limit(void) {
  struct rlimit limit;
  const char *name = (const char *)getauxval(AT_EXECFN);
  if (!name || getrlimit(RLIMIT_STACK, &limit) != 0) return NULL;
  uintptr_t page = sysconf(_SC_PAGESIZE), top = ((uintptr_t)name + strlen(name) + sizeof name + page) & -page;
  return (char *)(top - (limit.rlim_cur < SURE_ROOM ? limit.rlim_cur & -page : SURE_ROOM));
}

void find_stack(char **lowest, size_t *size) {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return;
  pthread_attr_getstack(&attributes, (void **)lowest, size);
  pthread_attr_destroy(&attributes);
  // Of the main thread's stack, musl reports only as much as has been used.
  char *limit = syscall(SYS_gettid) == getpid() ? main_stack_limit() : NULL;
  if (!limit || limit >= *lowest || *lowest - limit > SURE_ROOM) return;
  *size += *lowest - limit;
  *lowest = limit;
}
