// The addon's entry point, and the life of an Instance.
#include "kernel.h"
#include <errno.h>

void *must_allocate(size_t size) {
  void *memory = calloc(1, size);
  if (!memory) napi_fatal_error("ferrule", NAPI_AUTO_LENGTH, "out of memory", NAPI_AUTO_LENGTH);
  return memory;
}

void *keep(Instance *instance, size_t size) {
  Kept *kept = must_allocate(sizeof *kept + size);
  kept->next = instance->kept;
  instance->kept = kept;
  return kept->data;
}

// The lock is held only briefly, and sleeping on it would cost more than a whole asynchronous call.
void lock(Instance *instance) {
  for (int tries = 0; tries < 200; tries++, relax()) {
    if (try_mutex(&instance->lock)) return;
  }
  take_mutex(&instance->lock);
}

void stop_using(Instance *instance) {
  bool last = --instance->users == 0;
  unlock(instance);
  if (!last) return;
  for (Chunk *chunk = instance->chunks; chunk; chunk = chunk->next) unmap_chunk(chunk);
  for (Kept *kept = instance->kept, *next; kept; kept = next) {
    next = kept->next;
    free(kept);
  }
  free(instance);
}

static void finalize(napi_env env, void *instance, void *hint) {
  lock(instance);
  stop_using(instance);
}

static napi_value attach(Call *call) {
  size_t size;
  call->instance->shared = array_arg(call, 0, &size);
  if (size != sizeof(Shared)) napi_throw_error(call->env, NULL, "The kernel is from another build of Ferrule");
  return NULL;
}

static napi_value errno_address(Call *call) { return make_bigint(call, &errno); }

static napi_value find_other_errno(Call *call) { return make_bigint(call, other_errno_address()); }

static napi_value find_last_error(Call *call) { return make_bigint(call, last_error_address()); }

static napi_value vector_size(Call *call) {
#if defined(__x86_64__) && defined(__clang__)
  // Its __builtin_cpu_supports needs a library that a build for macOS or Windows may lack. So this asks the processor
  // whether the system has turned AVX on, then which registers the system saves.
  enum { OSXSAVE_AND_AVX = 3 << 27, YMM_STATE = 0x06, ZMM_STATE = 0xe6 };
  unsigned leaf = 1, features = 0, saved = 0;
  __asm__("cpuid" : "+a"(leaf), "+c"(features) : : "rbx", "rdx");
  if ((features & OSXSAVE_AND_AVX) == OSXSAVE_AND_AVX) __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "rdx");
  if ((saved & ZMM_STATE) == ZMM_STATE) return make_number(call, 64);
  if ((saved & YMM_STATE) == YMM_STATE) return make_number(call, 32);
#elif defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f")) return make_number(call, 64);
  if (__builtin_cpu_supports("avx")) return make_number(call, 32);
#endif
  return make_number(call, 16);
}

static napi_value stack_room(Call *call) {
  static __thread char *lowest;
  size_t size;
  if (!lowest) find_stack(&lowest, &size);
  return make_number(call, (char *)__builtin_frame_address(0) - lowest);
}

static const Export own_exports[] = {
    {"attach", attach}, {"errnoAddress", errno_address}, {"lastErrorAddress", find_last_error},
    {"otherErrnoAddress", find_other_errno},
    {"vectorSize", vector_size}, {"stackRoom", stack_room}, {0},
};

static napi_value run_export(napi_env env, napi_callback_info info) {
  Call call = {env, instance_of(env)};
  const Export *export;
  size_t count = sizeof call.args / sizeof *call.args;
  napi_get_cb_info(env, info, &count, call.args, NULL, (void **)&export);
  return export->run(&call);
}

NAPI_MODULE_INIT() {
  if (!bind_host(__builtin_return_address(0))) return NULL;
  const Export *tables[] = {own_exports, library_exports,  memory_exports, code_exports,  text_exports,
                            v8_exports,  callback_exports, pool_exports,   inbox_exports, crash_exports,
                            exception_exports};
  Instance *instance = must_allocate(sizeof *instance);
  *instance = (Instance){.env = env, .errno_address = &errno, .lock = NEW_MUTEX, .changed = NEW_CONDITION, .users = 1};
  napi_set_instance_data(env, instance, finalize, NULL);
  for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
    for (const Export *export = tables[i]; export->name; export++) {
      napi_callback callback = export->run ? run_export : export->run_bare;
      napi_value function;
      napi_create_function(env, export->name, NAPI_AUTO_LENGTH, callback, (void *)export, &function);
      napi_set_named_property(env, exports, export->name, function);
    }
  }
  return exports;
}
