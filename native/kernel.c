// The addon's entry point, and the life of an Instance.
#include "kernel.h"
#include <errno.h>
#include <sys/mman.h>
#include <time.h>

void *must_allocate(size_t size) {
  void *memory = calloc(1, size);
  if (!memory) napi_fatal_error("ferrule", NAPI_AUTO_LENGTH, "out of memory", NAPI_AUTO_LENGTH);
  return memory;
}

Kept *keep(Instance *instance, size_t size) {
  Kept *kept = must_allocate(sizeof *kept + size);
  kept->next = instance->kept;
  return instance->kept = kept;
}

// The lock is held only briefly, and sleeping on it would cost more than a whole asynchronous call.
void lock(Instance *instance) {
  for (int tries = 0; tries < 200; tries++, relax()) {
    if (pthread_mutex_trylock(&instance->lock) == 0) return;
  }
  pthread_mutex_lock(&instance->lock);
}

uint64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000ull + time.tv_nsec;
}

bool wait_for(Instance *instance, pthread_cond_t *condition, unsigned milliseconds) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  uint64_t nanoseconds = until.tv_nsec + milliseconds * 1000000ull;
  until = (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
  return pthread_cond_timedwait(condition, &instance->lock, &until) != ETIMEDOUT;
}

void stop_using(Instance *instance) {
  bool last = --instance->users == 0;
  unlock(instance);
  if (!last) return;
  for (Kept *kept = instance->kept, *next; kept; kept = next) {
    next = kept->next;
    if (kept->size) munmap(kept->mapping, kept->size);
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

static napi_value vector_size(Call *call) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f")) return make_number(call, 64);
  if (__builtin_cpu_supports("avx")) return make_number(call, 32);
#endif
  return make_number(call, 16);
}

void find_stack(char **lowest, size_t *size) {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return;
  pthread_attr_getstack(&attributes, (void **)lowest, size);
  pthread_attr_destroy(&attributes);
}

static napi_value stack_room(Call *call) {
  static __thread char *lowest;
  size_t size;
  if (!lowest) find_stack(&lowest, &size);
  return make_number(call, (char *)__builtin_frame_address(0) - lowest);
}

static const Export own_exports[] = {
    {"attach", attach}, {"errnoAddress", errno_address}, {"vectorSize", vector_size}, {"stackRoom", stack_room}, {0},
};

static napi_value run_export(napi_env env, napi_callback_info info) {
  Call call = {env, instance_of(env)};
  const Export *export;
  size_t count = sizeof call.args / sizeof *call.args;
  napi_get_cb_info(env, info, &count, call.args, NULL, (void **)&export);
  return export->run(&call);
}

NAPI_MODULE_INIT() {
  const Export *tables[] = {own_exports, library_exports,  memory_exports, code_exports,  text_exports,
                            v8_exports,  callback_exports, pool_exports,   inbox_exports, crash_exports};
  Instance *instance = must_allocate(sizeof *instance);
  *instance = (Instance){.env = env, .errno_address = &errno, .users = 1};
  pthread_mutex_init(&instance->lock, NULL);
  pthread_cond_init(&instance->changed, NULL);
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
