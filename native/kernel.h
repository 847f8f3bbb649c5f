// The kernel gives JavaScript what only C can: libraries, memory, executable memory and entry into it. It knows
// nothing of C's types or calling conventions. src/kernel/addon.ts declares each function that it exports.
#pragma once
#define _GNU_SOURCE
#define NAPI_VERSION 8
#include <node_api.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { FRAME_SIZE = 2048, TEXT_SIZE = 1 << 16 };

// Memory that JavaScript allocates and that it, the kernel and generated code all use. src/kernel/shared.ts has the
// same layout.
typedef struct {
  int32_t status;
  int32_t saved_errno;
  int32_t gate;
  uint32_t text_base, text_top;
  uint64_t portable_calls;
  uint32_t mailbox[4][2];
  char frame[FRAME_SIZE];
  char text[TEXT_SIZE];
} Shared;

// Something that lasts as long as its Instance: a mapping of `size` bytes, or with no size, this block alone.
typedef struct Kept {
  struct Kept *next;
  void *mapping;
  size_t size;
  _Alignas(16) char data[];
} Kept;

// One for each time the kernel is loaded: by the main thread, and by each worker.
typedef struct {
  Shared *shared;
  Kept *kept;
  char *code_writable, *code_executable;
  size_t code_room;
} Instance;

// A call from JavaScript. The callers are our own, so arguments are not checked.
typedef struct {
  napi_env env;
  Instance *instance;
  napi_value args[4];
} Call;

typedef struct {
  const char *name;
  napi_value (*run)(Call *);
  // Instead of `run`, for a hot function that takes its arguments from the mailbox.
  napi_callback run_bare;
} Export;

extern const Export library_exports[], memory_exports[], code_exports[], text_exports[], v8_exports[];

Kept *keep(Instance *instance, size_t size);

static inline Instance *instance_of(napi_env env) {
  void *instance;
  napi_get_instance_data(env, &instance);
  return instance;
}

// JavaScript stores each slot as two halves, and one load of both would stall until they had reached the cache.
static inline uintptr_t mail(const Shared *shared, int slot) {
  const volatile uint32_t *halves = shared->mailbox[slot];
  return halves[0] | (uint64_t)halves[1] << 32;
}

static inline double number_arg(Call *call, int index) {
  double value = 0;
  napi_get_value_double(call->env, call->args[index], &value);
  return value;
}

// Addresses of memory are numbers, since they fit in 53 bits. Handles and code addresses are bigints.
static inline void *address_arg(Call *call, int index) { return (void *)(uintptr_t)number_arg(call, index); }

static inline void *bigint_arg(Call *call, int index) {
  uint64_t value = 0;
  bool lossless;
  napi_get_value_bigint_uint64(call->env, call->args[index], &value, &lossless);
  return (void *)(uintptr_t)value;
}

static inline void *array_arg(Call *call, int index, size_t *length) {
  void *data = NULL;
  napi_get_typedarray_info(call->env, call->args[index], NULL, length, &data, NULL, NULL);
  return data;
}

static inline napi_value make_number(Call *call, double value) {
  napi_value result = NULL;
  napi_create_double(call->env, value, &result);
  return result;
}

static inline napi_value make_bigint(Call *call, const void *address) {
  napi_value result = NULL;
  napi_create_bigint_uint64(call->env, (uintptr_t)address, &result);
  return result;
}

// The bytes of a one-byte string, as V8 hands them to a fast call: Latin-1, and not terminated.
typedef struct {
  const uint8_t *data;
  uint32_t length;
} Latin1;

char *copy_latin1(Shared *shared, const Latin1 *string, bool first);
char *copy_string(Shared *shared, napi_env env, napi_value string, bool first);

bool loaded_before_kernel(const void *address);
void unshadow(void *handle);
