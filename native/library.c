// The system's dynamic loader.
#include "kernel.h"
#include <dlfcn.h>

// The caller frees the result. It is NULL if the argument is no string.
static char *string_arg(Call *call, int index) {
  size_t length;
  if (napi_get_value_string_utf8(call->env, call->args[index], NULL, 0, &length) != napi_ok) return NULL;
  char *text = must_allocate(length + 1);
  napi_get_value_string_utf8(call->env, call->args[index], text, length + 1, NULL);
  return text;
}

// Binds at once, because a symbol that lazy binding later fails to find ends the process.
static napi_value open_library(Call *call) {
  char *path = string_arg(call, 0);
  void *handle = dlopen(path, RTLD_NOW | (number_arg(call, 1) ? RTLD_GLOBAL : RTLD_LOCAL));
  napi_value result = NULL;
  if (!handle) napi_create_string_utf8(call->env, dlerror(), NAPI_AUTO_LENGTH, &result);
  else if (path) unshadow(handle);
  free(path);
  return handle ? make_bigint(call, handle) : result;
}

// An executable may hold its own copy of a variable from a library that it links, such as `environ` or `stdout`.
// Everyone then uses that copy, and the library's original, which dlsym finds first, is stale.
static napi_value find_symbol(Call *call) {
  char *name = string_arg(call, 1);
  void *address = dlsym(bigint_arg(call, 0), name);
  void *in_use = address && number_arg(call, 2) && loaded_before_kernel(address) ? dlsym(RTLD_DEFAULT, name) : NULL;
  free(name);
  return make_bigint(call, in_use ? in_use : address);
}

static napi_value closer(Call *call) { return make_bigint(call, (void *)dlclose); }

const Export library_exports[] = {{"open", open_library}, {"symbol", find_symbol}, {"closer", closer}, {0}};
