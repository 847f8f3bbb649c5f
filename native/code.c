// Executable memory, and the portable way into it.
//
// Code lives in chunks that are mapped twice: writable at one address and executable at another. So no page is ever
// both, no protection changes under a thread that is running, and trampolines pack tightly.
#include "kernel.h"
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { CHUNK_SIZE = 1 << 16, CLOSE_ON_EXEC = 1, MOST_OBJECTS = 64 };

static bool map_through_file(size_t size, void **writable, void **executable) {
  int file = syscall(SYS_memfd_create, "ferrule", CLOSE_ON_EXEC);
  if (file < 0) return false;
  *executable = ftruncate(file, size) ? MAP_FAILED : mmap(NULL, size, PROT_READ | PROT_EXEC, MAP_SHARED, file, 0);
  *writable = *executable == MAP_FAILED ? MAP_FAILED : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  close(file);
  if (*writable == MAP_FAILED && *executable != MAP_FAILED) munmap(*executable, size);
  return *writable != MAP_FAILED;
}

// For sandboxes that refuse memfd_create. Remapping no bytes of a shared mapping maps it a second time.
static bool map_anonymously(size_t size, void **writable, void **executable) {
  *writable = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (*writable == MAP_FAILED) return false;
  *executable = mremap(*writable, 0, size, MREMAP_MAYMOVE);
  if (*executable != MAP_FAILED && mprotect(*executable, size, PROT_READ | PROT_EXEC) == 0) return true;
  if (*executable != MAP_FAILED) munmap(*executable, size);
  munmap(*writable, size);
  return false;
}

static void *keep_mapping(Instance *instance, void *mapping, size_t size) {
  Kept *kept = keep(instance, 0);
  kept->size = size;
  return kept->mapping = mapping;
}

// The executable address of a copy of the code, or 0 if the system grants no executable memory.
static napi_value install(Call *call) {
  Instance *instance = call->instance;
  size_t length;
  const void *code = array_arg(call, 0, &length);
  size_t taken = (length + 63) & -64;
  if (taken > instance->code_room) {
    size_t size = (taken + CHUNK_SIZE - 1) & -(size_t)CHUNK_SIZE;
    void *writable, *executable;
    if (!map_through_file(size, &writable, &executable) && !map_anonymously(size, &writable, &executable)) {
      return make_bigint(call, NULL);
    }
    instance->code_writable = keep_mapping(instance, writable, size);
    instance->code_executable = keep_mapping(instance, executable, size);
    instance->code_room = size;
  }
  char *start = instance->code_executable;
  memcpy(instance->code_writable, code, length);
  __builtin___clear_cache(start, start + length);
  instance->code_writable += taken;
  instance->code_executable += taken;
  instance->code_room -= taken;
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
    Entry *entry = (Entry *)keep(call->instance, sizeof *entry + count * sizeof *slots)->data;
    *entry = (Entry){call->instance->shared, (void (*)(void))bigint_arg(call, 0), count};
    memcpy(entry->slots, slots, count * sizeof *slots);
    napi_create_function(call->env, NULL, 0, enter_with_objects, entry, &function);
  }
  return function;
}

const Export code_exports[] = {{"install", install}, {"portableEntry", portable_entry}, {0}};
