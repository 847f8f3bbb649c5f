// What one would write by hand on Node-API for the functions in subject.c.
#include "subject.h"
#include <node_api.h>
#include <stdlib.h>

#define GLUE(name, count) \
  static napi_value name##_body(napi_env, napi_value *); \
  static napi_value name##_glue(napi_env env, napi_callback_info info) { \
    size_t given = count; \
    napi_value args[count + 1]; \
    napi_get_cb_info(env, info, &given, args, NULL, NULL); \
    return name##_body(env, args); \
  } \
  static napi_value name##_body(napi_env env, napi_value *args)

#define CHECK(call) \
  if ((call) != napi_ok) return napi_throw_type_error(env, NULL, "bad argument"), NULL

#define RETURN(create, ...) \
  napi_value result; \
  create(env, __VA_ARGS__, &result); \
  return result

GLUE(add, 2) {
  int32_t a, b;
  CHECK(napi_get_value_int32(env, args[0], &a) | napi_get_value_int32(env, args[1], &b));
  RETURN(napi_create_int32, add(a, b));
}

GLUE(mix, 6) {
  int32_t a, e;
  uint32_t c, f;
  double b, d;
  CHECK(napi_get_value_int32(env, args[0], &a) | napi_get_value_double(env, args[1], &b));
  CHECK(napi_get_value_uint32(env, args[2], &c) | napi_get_value_double(env, args[3], &d));
  CHECK(napi_get_value_int32(env, args[4], &e) | napi_get_value_uint32(env, args[5], &f));
  RETURN(napi_create_double, mix(a, b, c, d, e, f));
}

GLUE(byte_at, 2) {
  void *bytes;
  int32_t index;
  CHECK(napi_get_typedarray_info(env, args[0], NULL, NULL, &bytes, NULL, NULL));
  CHECK(napi_get_value_int32(env, args[1], &index));
  RETURN(napi_create_int32, byte_at(bytes, index));
}

// Pointers are bigints, which cost less than externals.
static napi_status get_node(napi_env env, napi_value value, Node **node) {
  bool lossless;
  return napi_get_value_bigint_uint64(env, value, (uint64_t *)node, &lossless);
}

GLUE(first_node, 0) { RETURN(napi_create_bigint_uint64, (uintptr_t)first_node()); }

GLUE(next_node, 1) {
  Node *node;
  CHECK(get_node(env, args[0], &node));
  RETURN(napi_create_bigint_uint64, (uintptr_t)next_node(node));
}

GLUE(weight_of, 1) {
  Node *node;
  CHECK(get_node(env, args[0], &node));
  RETURN(napi_create_int32, node->weight);
}

GLUE(text_length, 1) {
  char text[256];
  CHECK(napi_get_value_string_utf8(env, args[0], text, sizeof text, NULL));
  RETURN(napi_create_int32, text_length(text));
}

GLUE(greeting, 0) { RETURN(napi_create_string_utf8, greeting(), NAPI_AUTO_LENGTH); }

static const char *const AXES[] = {"x", "y", "z"};

GLUE(cross, 2) {
  float in[2][3];
  napi_value member, result;
  for (int i = 0; i < 6; i++) {
    double value;
    CHECK(napi_get_named_property(env, args[i / 3], AXES[i % 3], &member));
    CHECK(napi_get_value_double(env, member, &value));
    in[i / 3][i % 3] = value;
  }
  Vector v = cross((Vector){in[0][0], in[0][1], in[0][2]}, (Vector){in[1][0], in[1][1], in[1][2]});
  napi_create_object(env, &result);
  for (int i = 0; i < 3; i++) {
    napi_create_double(env, (float[]){v.x, v.y, v.z}[i], &member);
    napi_set_named_property(env, result, AXES[i], member);
  }
  return result;
}

NAPI_MODULE_INIT() {
#define EXPORT(name) {.utf8name = #name, .method = name##_glue}
  napi_property_descriptor functions[] = {
      EXPORT(add),       EXPORT(mix),         EXPORT(byte_at),  EXPORT(first_node), EXPORT(next_node),
      EXPORT(weight_of), EXPORT(text_length), EXPORT(greeting), EXPORT(cross),
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
