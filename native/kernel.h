// The kernel gives JavaScript what only C can: libraries, memory, executable memory and entry into it. It knows
// nothing of C's types or calling conventions. src/kernel/addon.ts declares each function that it exports.
#pragma once
#include "system.h"
#define NAPI_VERSION 8
#include <node_api.h>
#include <stdlib.h>
#include <string.h>

enum { FRAME_SIZE = 2048, TEXT_SIZE = 1 << 16 };

enum { STATUS_CALLED_BACK = 1, STATUS_CAUGHT = 2 };

// Added to Shared.current for a function that promised not to call back.
enum { LEAF = 1 };

enum { FAULT_FREED = 1, FAULT_LEAF = 2, FAULT_THREW = 3, FAULT_HALTED = 4, THREW_FOR_THE_CALL = 2 };

// What JavaScript is told about the callback that it is to run.
typedef struct {
  enum { IN_CALL = 1, QUEUED = 2, FREED = 4, FAULTED = 8 } flags;
  uint32_t callback, task, thread;
  char *frame;
} Visit;

// What is left of a native exception. The text is its message, then the terminated name of its type.
typedef struct {
  bool has_message;
  size_t message_length;
  char text[];
} Caught;

// Set from when an exception is caught until its trampoline has returned. It is from malloc.
extern __thread Caught *caught;

// Memory that JavaScript allocates and that it, the kernel and generated code all use. src/kernel/layout.ts has the
// same layout, and says what each part is for.
typedef struct {
  int32_t status, fault, saved_errno;
  uint32_t text_base, text_top, saved_last_error;
  uint64_t portable_calls;
  uint32_t mailbox[4][2];
  uintptr_t current;
  Visit visit;
  int32_t threw, depth;
  Caught *caught;
  int32_t unused[4];
  char frame[FRAME_SIZE];
  char text[TEXT_SIZE];
  char cells[512];
} Shared;

// A queue of anything that starts with a Link.
typedef struct Link {
  struct Link *next;
} Link;

typedef struct {
  Link *first, *last;
  size_t count;
} List;

static inline void push(List *list, void *item) {
  Link *link = item;
  link->next = NULL;
  *(list->first ? &list->last->next : &list->first) = link;
  list->last = link;
  __atomic_store_n(&list->count, list->count + 1, __ATOMIC_RELAXED);
}

static inline void *pop(List *list) {
  Link *link = list->first;
  if (!link) return NULL;
  list->first = link->next;
  __atomic_store_n(&list->count, list->count - 1, __ATOMIC_RELAXED);
  return link;
}

// Memory that lasts as long as its Instance.
typedef struct Kept {
  struct Kept *next;
  _Alignas(16) char data[];
} Kept;

// One for each time the kernel is loaded: by the main thread, and by each worker.
typedef struct {
  Shared *shared;
  Kept *kept;
  // The newest first.
  Chunk *chunks;

  napi_env env;
  // The JavaScript thread is known by the address of its errno.
  int *errno_address;
  napi_ref on_callback, on_completion, on_rest;
  uint64_t rested_at;
  napi_threadsafe_function doorbell;
  // on_callback again, as V8's own handles, if the fast path is on.
  struct {
    void *isolate, *context, *function;
    // Where V8 will put its next handle, and where the room for them ends.
    struct Handles {
      uintptr_t *next, *limit;
    } *handles;
    // Above this address the stack has ample room.
    char *shallow;
    bool usable;
  } direct;

  // The lock guards all below it, and every Slot, Request, Task and Pool.
  Mutex lock;
  // Broadcast when the JavaScript thread may have waited long enough.
  Condition changed;
  List requests, completed;
  struct Pool *pools;
  // The JavaScript environment, each of our threads, and for ever if C has been given a callback.
  unsigned users;
  // The requests that JavaScript is in the middle of, innermost first.
  struct Serving *serving;
  unsigned unpinned;
  // The JavaScript thread is serving requests while it waits for a call.
  bool joining;
  // `closed`: the event loop will not run again. `gone`: nor will any JavaScript, and `shared` is freed.
  bool rung, closed, gone;
  uintptr_t warned_about;
} Instance;

// A call that runs on one of our threads.
typedef struct {
  Link link;
  Instance *instance;
  void (*trampoline)(void *frame);
  void *frame;
  const char *name;
  uint32_t id;
  int saved_errno;
  uint32_t saved_last_error;
  Caught *caught;
  bool joined, pinned, done, called_freed;
  uint32_t pin_count;
  void *pins[];
} Task;

extern __thread Task *running_task;

// A call from JavaScript. The callers are our own, so arguments are not checked.
typedef struct {
  napi_env env;
  Instance *instance;
  napi_value args[6];
} Call;

typedef struct {
  const char *name;
  napi_value (*run)(Call *);
  // Instead of `run`, for a hot function that takes its arguments from the mailbox.
  napi_callback run_bare;
} Export;

extern const Export library_exports[], memory_exports[], code_exports[], text_exports[], v8_exports[];
extern const Export callback_exports[], pool_exports[], inbox_exports[], crash_exports[], exception_exports[];

// Zeroed memory. Running out ends the process, as it does in V8.
void *must_allocate(size_t size);
void *keep(Instance *instance, size_t size);
void lock(Instance *instance);
static inline void unlock(Instance *instance) { release_mutex(&instance->lock); }
// Unlocks too. The last user frees the instance.
void stop_using(Instance *instance);

static inline void relax(void) {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  __asm__ volatile("yield");
#endif
}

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

// These four are called with the lock held.
void ring(Instance *instance);
void serve_request(Instance *instance, bool in_call);
void dismiss_requests(Instance *instance);
void close_pools(Instance *instance);

void deliver_completion(Instance *instance, Task *task);
bool call_directly(Instance *instance);
bool call_javascript(Instance *instance, napi_ref function, bool from_event_loop);

// Keeps a typed array's memory in place, whatever becomes of its buffer. False if this host has no way to.
bool pin(napi_env env, napi_value array, void **handle);
void unpin(void *handle);
