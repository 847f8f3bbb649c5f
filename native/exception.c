// Hands JavaScript what is left of an exception that a trampoline has caught.
#include "kernel.h"

__thread Caught *caught;

#ifdef __APPLE__
void *find_catcher(void) { return NULL; }
#endif

static napi_value catcher(Call *call) { return make_bigint(call, find_catcher()); }

static napi_value caught_address(Call *call) { return make_bigint(call, &caught); }

static napi_value take_exception(Call *call) {
  Caught *taken = call->instance->shared->caught;
  if (!taken) return NULL;
  call->instance->shared->caught = NULL;
  napi_value pair = NULL, text;
  napi_create_array(call->env, &pair);
  napi_create_string_utf8(call->env, taken->text + taken->message_length, NAPI_AUTO_LENGTH, &text);
  napi_set_element(call->env, pair, 0, text);
  if (taken->has_message && napi_create_string_utf8(call->env, taken->text, taken->message_length, &text) == napi_ok) {
    napi_set_element(call->env, pair, 1, text);
  }
  free(taken);
  return pair;
}

const Export exception_exports[] = {
    {"catcher", catcher}, {"caughtAddress", caught_address}, {"takeException", take_exception}, {0}};
