// Node-API, found at run time. An import would name one file, node.exe, and fail in a renamed Node, in Electron, in
// Bun and in a program that embeds libnode.dll.
#include "../kernel.h"
#include <stdio.h>

// The link fails if the kernel uses one that is not here.
#define EACH_FUNCTION(F)                                                                                               \
  F(add_env_cleanup_hook) F(adjust_external_memory) F(call_function) F(call_threadsafe_function)                       \
  F(close_handle_scope) F(create_bigint_uint64) F(create_double) F(create_external_arraybuffer) F(create_function)     \
  F(create_object) F(create_reference) F(create_string_latin1) F(create_string_utf8) F(create_threadsafe_function)     \
  F(detach_arraybuffer) F(fatal_error) F(get_and_clear_last_exception) F(get_array_length) F(get_boolean)              \
  F(get_cb_info) F(get_element) F(get_instance_data) F(get_reference_value) F(get_typedarray_info)                     \
  F(get_value_bigint_uint64) F(get_value_double) F(get_value_string_utf8) F(make_callback) F(open_handle_scope)        \
  F(ref_threadsafe_function) F(set_instance_data) F(set_named_property) F(throw_error) F(unref_threadsafe_function)     \
  F(create_array) F(set_element)

// These are the pointers that an import library would have defined.
#define DEFINE(name) void *__imp_napi_##name;
#define LIST(name) {"napi_" #name, &__imp_napi_##name},

EACH_FUNCTION(DEFINE)

static const struct {
  const char *name;
  void **pointer;
} functions[] = {EACH_FUNCTION(LIST)};

static HMODULE host;

void *find_in_host(const char *name) { return (void *)GetProcAddress(host, name); }

static HMODULE module_at(const void *address, DWORD flags) {
  HMODULE module = NULL;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | flags, address, &module);
  return module;
}

static bool bind_to(HMODULE module) {
  host = module;
  for (size_t i = 0; host && i < sizeof functions / sizeof *functions; i++) {
    if (!(*functions[i].pointer = find_in_host(functions[i].name))) host = NULL;
  }
  return host != NULL;
}

static void carry_on(const wchar_t *test, const wchar_t *function, const wchar_t *file, unsigned line, uintptr_t more) {}

static void prepare_process(void) {
  // Our threads and callbacks may outlive the worker that loaded the kernel, so it is never unloaded.
  module_at(&host, GET_MODULE_HANDLE_EX_FLAG_PIN);
  // With no handler, the UCRT ends the process over a call like _close(-1), instead of failing with errno.
  if (!_get_invalid_parameter_handler()) _set_invalid_parameter_handler(carry_on);
}

bool bind_host(void *caller) {
  static Mutex binding = NEW_MUTEX;
  take_mutex(&binding);
  if (!host && (bind_to(module_at(caller, GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT)) ||
                bind_to(GetModuleHandleW(NULL)) || bind_to(GetModuleHandleW(L"libnode.dll")))) {
    prepare_process();
  }
  const bool bound = host != NULL;
  release_mutex(&binding);
  // There is nothing to throw an error with.
  if (!bound) fputs("ferrule: this program does not export Node-API 8\n", stderr);
  return bound;
}
