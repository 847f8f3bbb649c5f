// The system's dynamic loader.
#include "kernel.h"

// The caller frees the result. It is NULL if the argument is no string.
static char *string_arg(Call *call, int index) {
  size_t length;
  if (napi_get_value_string_utf8(call->env, call->args[index], NULL, 0, &length) != napi_ok) return NULL;
  char *text = must_allocate(length + 1);
  napi_get_value_string_utf8(call->env, call->args[index], text, length + 1, NULL);
  return text;
}

static napi_value open_path(Call *call) {
  char *path = string_arg(call, 0), *message = NULL;
  void *library = open_library(path, number_arg(call, 1), &message);
  napi_value result = NULL;
  if (library) result = make_bigint(call, library);
  else napi_create_string_utf8(call->env, message ? message : "out of memory", NAPI_AUTO_LENGTH, &result);
  free(path);
  free(message);
  return result;
}

static napi_value symbol(Call *call) {
  char *name = string_arg(call, 1);
  void *address = find_symbol(bigint_arg(call, 0), name, number_arg(call, 2));
  free(name);
  return make_bigint(call, address);
}

static napi_value closer(Call *call) { return make_bigint(call, (void *)close_library); }

const Export library_exports[] = {{"open", open_path}, {"symbol", symbol}, {"closer", closer}, {0}};
