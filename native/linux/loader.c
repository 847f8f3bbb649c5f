// The ELF loader.
#include "unshadow.h"
#include <dlfcn.h>
#include <string.h>

// Binds at once, because a symbol that lazy binding later fails to find ends the process.
void *open_library(const char *path, bool global, char **message) {
  void *library = dlopen(path, RTLD_NOW | (global ? RTLD_GLOBAL : RTLD_LOCAL));
  if (!library) *message = strdup(dlerror());
  else if (path) unshadow(library);
  return library;
}

// An executable may hold its own copy of a variable from a library that it links, such as `environ` or `stdout`.
// Everyone then uses that copy, and the library's original, which dlsym finds first, is stale.
void *find_symbol(void *library, const char *name, bool is_variable) {
  void *address = dlsym(library, name);
  void *in_use = address && is_variable && loaded_before_kernel(address) ? dlsym(RTLD_DEFAULT, name) : NULL;
  return in_use ? in_use : address;
}

void close_library(void *library) { dlclose(library); }

void *find_in_host(const char *name) { return dlsym(RTLD_DEFAULT, name); }
