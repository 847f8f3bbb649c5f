// dyld. Each import names the library that it comes from, so Node's own zlib and OpenSSL shadow nothing here.
#include "../system.h"
#include <dlfcn.h>
#include <string.h>

// Our threads and callbacks may outlive the worker that loaded the kernel, and Mach-O has no flag to keep a file loaded.
__attribute__((constructor)) static void stay_loaded(void) {
  Dl_info self;
  if (dladdr((void *)stay_loaded, &self)) dlopen(self.dli_fname, RTLD_LAZY | RTLD_LOCAL | RTLD_NOLOAD | RTLD_NODELETE);
}

// Binds at once, because a symbol that lazy binding later fails to find ends the process.
void *open_library(const char *path, bool global, char **message) {
  void *library = dlopen(path, RTLD_NOW | (global ? RTLD_GLOBAL : RTLD_LOCAL));
  if (!library) *message = strdup(dlerror());
  return library;
}

void *find_symbol(void *library, const char *name, bool is_variable) { return dlsym(library, name); }

void close_library(void *library) { dlclose(library); }

// Only v8.c asks, and it knows the layouts of libstdc++, where macOS has libc++.
void *find_in_host(const char *name) { return NULL; }
