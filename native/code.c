// Executable memory, and the portable way into it.
//
// Code lives in chunks that no thread can write and run at the same address. No protection changes under a thread that
// is running, and trampolines pack tightly.
#include "kernel.h"

enum { CHUNK_SIZE = 1 << 16, MOST_OBJECTS = 64 };

// The executable address of a copy of the code, or 0 if the system grants no executable memory.
static napi_value install(Call *call) {
  Instance *instance = call->instance;
  size_t length;
  const void *code = array_arg(call, 0, &length);
  size_t taken = (length + CODE_ALIGNMENT - 1) & -(size_t)CODE_ALIGNMENT;
  Chunk *chunk = instance->chunks;
  if (!chunk || taken > chunk->size - chunk->used) {
    Chunk fresh = {.next = chunk, .size = (taken + CHUNK_SIZE - 1) & -(size_t)CHUNK_SIZE};
    if (!map_chunk(&fresh)) return make_bigint(call, NULL);
    instance->chunks = chunk = memcpy(keep(instance, sizeof fresh), &fresh, sizeof fresh);
  }
  char *start = chunk->executable + chunk->used;
  write_code(chunk, code, length, number_arg(call, 1));
  chunk->used += taken;
  return make_bigint(call, start);
}

typedef struct {
  Shared *shared;
  void (*code)(void);
  size_t count;
  // For each argument, where in the frame its address goes: that offset for a typed array, or ~offset for a string.
  int32_t slots[];
} Entry;

// Returns false, without running the code, if a string could not be copied.
static napi_value enter_with_objects(napi_env env, napi_callback_info info) {
  napi_value args[MOST_OBJECTS];
  size_t count = 2;
  Entry *entry;
  napi_get_cb_info(env, info, &count, args, NULL, (void **)&entry);
  if (count > 2) napi_get_cb_info(env, info, &count, args, NULL, NULL);
  bool first = true;
  for (size_t i = 0; i < entry->count; i++) {
    int32_t slot = entry->slots[i];
    void *address = NULL;
    if (slot >= 0) {
      napi_get_typedarray_info(env, args[i], NULL, NULL, &address, NULL, NULL);
    } else {
      address = copy_string(entry->shared, env, args[i], first);
      first = false;
      if (!address) return napi_get_boolean(env, false, args), args[0];
    }
    memcpy(entry->shared->frame + (slot >= 0 ? slot : ~slot), &address, sizeof address);
  }
  entry->code();
  return NULL;
}

// The code takes no arguments and returns NULL, so when there are no objects to locate, Node-API can call it as it is.
static napi_value portable_entry(Call *call) {
  size_t count;
  const int32_t *slots = array_arg(call, 1, &count);
  napi_value function = NULL;
  if (count == 0) {
    napi_create_function(call->env, NULL, 0, (napi_callback)bigint_arg(call, 0), NULL, &function);
  } else if (count <= MOST_OBJECTS) {
    Entry *entry = keep(call->instance, sizeof *entry + count * sizeof *slots);
    *entry = (Entry){call->instance->shared, (void (*)(void))bigint_arg(call, 0), count};
    memcpy(entry->slots, slots, count * sizeof *slots);
    napi_create_function(call->env, NULL, 0, enter_with_objects, entry, &function);
  }
  return function;
}

const Export code_exports[] = {{"install", install}, {"portableEntry", portable_entry}, {0}};
