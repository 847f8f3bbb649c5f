// How other threads reach the JavaScript thread, and how that ends.
#include "kernel.h"

// False if the function could not run or did not finish: the stack is full, or its worker is being terminated.
bool call_javascript(Instance *instance, napi_ref reference, bool from_event_loop) {
  napi_env env = instance->env;
  napi_handle_scope scope;
  napi_value function, result;
  if (napi_open_handle_scope(env, &scope) != napi_ok) return false;
  napi_get_reference_value(env, reference, &function);
  // Deno stores the result without asking whether it is wanted.
  napi_status status = from_event_loop ? napi_make_callback(env, NULL, function, function, 0, NULL, &result)
                                       : napi_call_function(env, function, function, 0, NULL, NULL);
  if (status != napi_ok) napi_get_and_clear_last_exception(env, &function);
  napi_close_handle_scope(env, scope);
  return status == napi_ok;
}

void ring(Instance *instance) {
  if (instance->joining) wake_all(&instance->changed);
  if (instance->rung || instance->closed) return;
  instance->rung = true;
  napi_call_threadsafe_function(instance->doorbell, NULL, napi_tsfn_nonblocking);
}

// A task's callbacks come before its completion. Node answers a bell that rings again at once, up to a thousand times,
// so after each millisecond it is silenced until JavaScript has let the event loop turn and calls `resume`.
static void answer_doorbell(napi_env env, napi_value unused, void *context, void *data) {
  Instance *instance = context;
  if (!env) return;
  lock(instance);
  const bool rests = now() - instance->rested_at > 1000000;
  instance->rung = rests;
  List completed = instance->completed;
  instance->completed = (List){0};
  for (size_t count = instance->requests.count; count > 0 && instance->requests.count > 0; count--) {
    serve_request(instance, false);
  }
  unlock(instance);
  for (Task *task; (task = pop(&completed));) deliver_completion(instance, task);
  if (rests) call_javascript(instance, instance->on_rest, false);
}

static napi_value resume(Call *call) {
  Instance *instance = call->instance;
  instance->rested_at = now();
  lock(instance);
  instance->rung = false;
  if (instance->requests.count > 0 || instance->completed.count > 0) ring(instance);
  unlock(instance);
  return NULL;
}

// A library's exit handler may wait for a thread that is waiting for us, so at exit nobody is left waiting.
static napi_value close_inbox(Call *call) {
  lock(call->instance);
  call->instance->closed = true;
  dismiss_requests(call->instance);
  unlock(call->instance);
  return NULL;
}

// Calls in flight go on without JavaScript. Only one whose memory could not be pinned has to be waited for.
static void shut_down(void *data) {
  Instance *instance = data;
  lock(instance);
  instance->closed = true;
  __atomic_store_n(&instance->gone, true, __ATOMIC_RELEASE);
  dismiss_requests(instance);
  close_pools(instance);
  while (instance->unpinned > 0) wait_on(&instance->changed, &instance->lock);
  for (Task *task; (task = pop(&instance->completed));) free(task->caught), free(task);
  unlock(instance);
}

static napi_value open_inbox(Call *call) {
  napi_env env = call->env;
  Instance *instance = call->instance;
  napi_value name;
  napi_create_reference(env, call->args[0], 1, &instance->on_callback);
  napi_create_reference(env, call->args[1], 1, &instance->on_completion);
  napi_create_reference(env, call->args[2], 1, &instance->on_rest);
  napi_create_string_utf8(env, "ferrule", NAPI_AUTO_LENGTH, &name);
  napi_create_threadsafe_function(env, NULL, NULL, name, 0, 1, NULL, NULL, instance, answer_doorbell,
                                  &instance->doorbell);
  napi_unref_threadsafe_function(env, instance->doorbell);
  // Hooks run last first, so this one runs while the doorbell still exists.
  napi_add_env_cleanup_hook(env, shut_down, instance);
  return NULL;
}

static napi_value keep_process_alive(Call *call) {
  if (number_arg(call, 0)) napi_ref_threadsafe_function(call->env, call->instance->doorbell);
  else napi_unref_threadsafe_function(call->env, call->instance->doorbell);
  return NULL;
}

const Export inbox_exports[] = {
    {"openInbox", open_inbox}, {"closeInbox", close_inbox}, {"resume", resume},
    {"keepProcessAlive", keep_process_alive}, {0},
};
