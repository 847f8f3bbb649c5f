// The fast path: what V8 offers beyond Node-API. Node exports these C++ functions but ships no header for the fast
// API, so they are found by name at run time, and JavaScript asks for them only on V8 versions that it knows.
// A Local<T> is one pointer, and serves as a napi_value.
#include "kernel.h"
#include "v8-names.h"

typedef void *Local;

static struct {
  void *(*current_isolate)(void);
  METHOD(Local, current_context);
  void (*init_function_info)(void *self, const void *result, unsigned count, const void *args, int int64_as);
  void (*init_function)(void *self, const void *code, const void *info);
  FUNCTION(Local, new_template, void *isolate, void (*slow)(void *), Local data, Local signature, int length,
           int constructor, int side_effects, const void *fast, int, int, int);
  METHOD(Local, template_function, Local context);
  FUNCTION(SmartPointer, new_backing_store, void *data, size_t length, void *deleter, void *deleter_data);
  void *empty_deleter;
  FUNCTION(Local, new_array_buffer, void *isolate, void *shared_pointer);
  METHOD(SmartPointer, backing_store_of);
  void *(*globalize_value)(void *isolate, uintptr_t value), *(*globalize_handle)(void *isolate, void *handle);
  void (*begin_try)(void *self, void *isolate), (*end_try)(void *self);
  METHOD(Local, call, Local context, Local receiver, int count, Local *args);
  bool complete;
} v8;

static void *find(const char *name) {
  void *symbol = find_in_host(name);
  v8.complete &= symbol != NULL;
  return symbol;
}

static void find_all(void) {
  v8.complete = true;
  v8.current_isolate = find(CURRENT_ISOLATE);
  v8.current_context = find(CURRENT_CONTEXT);
  // Node 20's constructor lacks the last parameter, which it is harmless to pass.
  v8.init_function_info = find_in_host(FUNCTION_INFO);
  if (!v8.init_function_info) v8.init_function_info = find(OLD_FUNCTION_INFO);
  v8.init_function = find(C_FUNCTION);
  v8.new_template = find(NEW_TEMPLATE);
  v8.template_function = find(TEMPLATE_FUNCTION);
  v8.new_backing_store = find(NEW_BACKING_STORE);
  v8.empty_deleter = find(EMPTY_DELETER);
  v8.new_array_buffer = find(NEW_ARRAY_BUFFER);
  v8.backing_store_of = find(BACKING_STORE_OF);
  v8.globalize_value = find_in_host(GLOBALIZE_VALUE);
  if (!v8.globalize_value) v8.globalize_handle = find(GLOBALIZE_HANDLE);
  v8.begin_try = find(BEGIN_TRY);
  v8.end_try = find(END_TRY);
  v8.call = find(CALL_FUNCTION);
}

static napi_value find_v8(Call *call) {
  static Once once = NEW_ONCE;
  run_once(&once, find_all);
  return make_number(call, v8.complete);
}

// Code that is not optimised yet calls this instead, sees that nothing ran, and takes the portable path.
static void do_nothing(void *info) {}

// A function whose optimised callers call the code directly. The types are CTypeInfo records of the given size: the
// result, the receiver, then the arguments.
static napi_value fast_entry(Call *call) {
  size_t length, record_size = number_arg(call, 2);
  const void *types = array_arg(call, 1, &length);
  struct {
    void *info[8], *function[4];
    char types[];
  } *kept = keep(call->instance, sizeof *kept + length);
  memcpy(kept->types, types, length);
  v8.init_function_info(kept->info, kept->types, length / record_size - 1, kept->types + record_size, 0);
  v8.init_function(kept->function, bigint_arg(call, 0), kept->info);
  void *isolate = v8.current_isolate();
  Local template = CALL(Local, v8.new_template, isolate, do_nothing, NULL, NULL, 0, 0, 0, kept->function, 0, 0, 0);
  Local context = CALL_METHOD(Local, v8.current_context, isolate);
  return CALL_METHOD(Local, v8.template_function, template, context);
}

// An ArrayBuffer over memory that V8 does not count as its own, because its deleter is the empty one. The shared_ptr
// that carries the store has no control block, so the store's few bytes are never freed.
static napi_value open_window(Call *call) {
  SmartPointer store =
      CALL(SmartPointer, v8.new_backing_store, address_arg(call, 0), number_arg(call, 1), v8.empty_deleter, NULL);
  void *shared_pointer[2] = {store.pointer, NULL};
  return CALL(Local, v8.new_array_buffer, v8.current_isolate(), shared_pointer);
}

// Where a typed array object holds the address of its data, counted from the tagged pointer to the object; or -1.
// The next word is zero when the data lies outside V8's heap, as it does for this one.
static napi_value find_data_field(Call *call) {
  enum { TAG = 1, WORDS_IN_ANY_TYPED_ARRAY = 11 };
  uintptr_t data = (uintptr_t)array_arg(call, 0, NULL);
  const uintptr_t *object = (const uintptr_t *)(*(uintptr_t *)call->args[0] - TAG);
  for (int word = 1; word + 1 < WORDS_IN_ANY_TYPED_ARRAY; word++) {
    if (object[word] == data && object[word + 1] == 0) return make_number(call, word * sizeof *object - TAG);
  }
  return make_number(call, -1);
}

// A handle that lasts as long as the isolate.
static void *globalize(void *isolate, void *local) {
  return v8.globalize_value ? v8.globalize_value(isolate, *(uintptr_t *)local) : v8.globalize_handle(isolate, local);
}

// V8's own headers inline the uses of this record, whose place in the isolate differs between versions.
static struct Handles *find_handles(napi_env env, void *isolate) {
  enum { WORDS_IN_ANY_ISOLATE = 7680 };
  napi_value first, second;
  napi_create_object(env, &first);
  for (uintptr_t **word = isolate; word < (uintptr_t **)isolate + WORDS_IN_ANY_ISOLATE; word++) {
    if (*word != (uintptr_t *)first + 1) continue;
    napi_create_object(env, &second);
    return *word == (uintptr_t *)second + 1 ? (struct Handles *)word : NULL;
  }
  return NULL;
}

static napi_value prepare_direct_calls(Call *call) {
  enum { SHALLOW_STACK = 128 << 10 };
  Instance *instance = call->instance;
  void *isolate = instance->direct.isolate = v8.current_isolate();
  if (!(instance->direct.handles = find_handles(call->env, isolate))) return NULL;
  instance->direct.context = globalize(isolate, CALL_METHOD(Local, v8.current_context, isolate));
  instance->direct.function = globalize(isolate, call->args[0]);
  char *lowest = NULL;
  size_t size = 0;
  find_stack(&lowest, &size);
  instance->direct.shallow = lowest ? lowest + size - SHALLOW_STACK : (char *)UINTPTR_MAX;
  instance->direct.usable = true;
  return NULL;
}

// What call_javascript does for on_callback, in half the time. That function catches what it can, so the only
// exception to catch here is a stack overflow on the way in or out.
bool call_directly(Instance *instance) {
  void *try_catch[16];
  struct Handles *handles = instance->direct.handles, before = *handles;
  const bool deep = (char *)__builtin_frame_address(0) < instance->direct.shallow;
  if (deep) v8.begin_try(try_catch, instance->direct.isolate);
  Local function = instance->direct.function;
  bool ran = CALL_METHOD(Local, v8.call, function, instance->direct.context, function, 0, NULL);
  if (deep) v8.end_try(try_catch);
  // The result's handle is given back, as a HandleScope would. If it began a new block, that one handle stays.
  if (handles->limit == before.limit) handles->next = before.next;
  return ran;
}

// A share in the buffer's backing store outlasts a transfer of the buffer, and the end of its worker.
bool pin(napi_env env, napi_value array, void **handle) {
  napi_value buffer;
  if (!v8.complete || napi_get_typedarray_info(env, array, NULL, NULL, NULL, &buffer, NULL) != napi_ok) return false;
  *handle = CALL_METHOD(SmartPointer, v8.backing_store_of, buffer).counts;
  return true;
}

void unpin(void *handle) {
  Counts *counts = handle;
  if (!counts || __atomic_sub_fetch(&counts->uses, 1, __ATOMIC_ACQ_REL) > 0) return;
  counts->methods->dispose(counts);
  if (__atomic_sub_fetch(&counts->weak_uses, 1, __ATOMIC_ACQ_REL) == 0) counts->methods->destroy(counts);
}

const Export v8_exports[] = {
    {"findV8", find_v8},
    {"fastEntry", fast_entry},
    {"openWindow", open_window},
    {"findDataField", find_data_field},
    {"prepareDirectCalls", prepare_direct_calls},
    {0},
};
