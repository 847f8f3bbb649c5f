// The C heap, and JavaScript's buffers as addresses.
#include "kernel.h"

enum { MALLOC_ALIGNMENT = 16 };

// The memory comes from the C library's own allocator, so that C can free it.
static napi_value allocate(Call *call) {
  size_t size = number_arg(call, 0), align = number_arg(call, 1);
  void *memory = NULL;
  if (align <= MALLOC_ALIGNMENT) memory = calloc(size ? size : 1, 1);
  else if ((memory = allocate_aligned(size ? size : 1, align))) memset(memory, 0, size);
  return make_number(call, (uintptr_t)memory);
}

static napi_value release(Call *call) {
  if (number_arg(call, 1) <= MALLOC_ALIGNMENT) free(address_arg(call, 0));
  else release_aligned(address_arg(call, 0));
  return NULL;
}

static napi_value report_pressure(Call *call) {
  int64_t total;
  napi_adjust_external_memory(call->env, number_arg(call, 0), &total);
  return NULL;
}

static napi_value copy(napi_env env, napi_callback_info info) {
  Shared *shared = instance_of(env)->shared;
  memmove((void *)mail(shared, 0), (void *)mail(shared, 1), mail(shared, 2));
  return NULL;
}

// V8 keeps a small typed array inside its moving heap until this is first asked.
static napi_value address_of(Call *call) { return make_number(call, (uintptr_t)array_arg(call, 0, NULL)); }

// Undefined where the host refuses external buffers, as Electron does.
static napi_value expose_memory(Call *call) {
  napi_value buffer = NULL;
  napi_create_external_arraybuffer(call->env, address_arg(call, 0), number_arg(call, 1), NULL, NULL, &buffer);
  return buffer;
}

static napi_value detach(Call *call) {
  napi_detach_arraybuffer(call->env, call->args[0]);
  return NULL;
}

const Export memory_exports[] = {
    {"allocate", allocate},
    {"release", release},
    {"reportPressure", report_pressure},
    {"copy", NULL, copy},
    {"addressOf", address_of},
    {"exposeMemory", expose_memory},
    {"detach", detach},
    {0},
};
