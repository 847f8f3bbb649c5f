// Strings between JavaScript and C.
//
// A hot call's string arguments are copied to Shared.text, one after another from text_base. A copy that cannot be
// made (no room, an inner NUL, an unpaired surrogate) returns NULL; JavaScript then takes the general route, which
// has room for any string and words the errors.
#include "kernel.h"

static const uint64_t LOW_BITS = 0x0101010101010101, HIGH_BITS = 0x8080808080808080;

static char *commit(Shared *shared, char *start, char *end) {
  *end = 0;
  shared->text_top = (end + 8 - shared->text) & -8;
  return start;
}

char *copy_latin1(Shared *shared, const Latin1 *string, bool first) {
  const uint8_t *from = string->data, *end = from + string->length;
  size_t top = first ? shared->text_base : shared->text_top;
  if (top + 2 * (size_t)string->length >= TEXT_SIZE) return NULL;
  char *start = shared->text + top, *to = start;
  // Eight bytes at a time while each is 1 to 127: only then do neither it nor its predecessor have the high bit.
  for (uint64_t word; end - from >= 8; from += 8, to += 8) {
    memcpy(&word, from, 8);
    if ((word | (word - LOW_BITS)) & HIGH_BITS) break;
    memcpy(to, &word, 8);
  }
  for (; from < end; from++) {
    if (*from == 0) return NULL;
    if (*from < 0x80) *to++ = *from;
    else *to++ = 0xc0 | *from >> 6, *to++ = *from & 0xbf;
  }
  return commit(shared, start, to);
}

static inline bool is_ascii(const char *text, size_t length) {
  uint64_t seen = 0, word;
  if (length < 8) {
    while (length > 0) seen |= (uint8_t)text[--length];
  } else {
    // The last word overlaps the one before, which is quicker than finishing byte by byte.
    for (size_t i = 0; i < length - 8; i += 8) memcpy(&word, text + i, 8), seen |= word;
    memcpy(&word, text + length - 8, 8), seen |= word;
  }
  return !(seen & HIGH_BITS);
}

char *copy_string(Shared *shared, napi_env env, napi_value string, bool first) {
  size_t top = first ? shared->text_base : shared->text_top, room = TEXT_SIZE - top, length;
  char *start = shared->text + top;
  if (room < 8 || napi_get_value_string_utf8(env, string, start, room, &length) != napi_ok) return NULL;
  // Node-API stops short of a character that does not fit, and writes U+FFFD for an unpaired surrogate.
  if (length + 5 > room || strlen(start) != length) return NULL;
  if (!is_ascii(start, length) && strstr(start, "\xef\xbf\xbd")) return NULL;
  return commit(shared, start, start + length);
}

// The UTF-8 text at mailbox[0], which ends at a NUL. Undefined if it is too long for a JavaScript string.
static napi_value read_text(napi_env env, napi_callback_info info) {
  const char *text = (const char *)mail(instance_of(env)->shared, 0);
  size_t length = strlen(text);
  napi_value result = NULL;
  if (length > INT32_MAX / 4) return NULL;
  if (is_ascii(text, length)) napi_create_string_latin1(env, text, length, &result);
  else napi_create_string_utf8(env, text, length, &result);
  return result;
}

// How many units of this size come before the first that is zero, looking at no more than `limit`.
static napi_value measure(Call *call) {
  static const uint64_t zero;
  const char *start = address_arg(call, 0);
  size_t unit = number_arg(call, 1), limit = number_arg(call, 2), count = 0;
  if (unit == 1) return make_number(call, strnlen(start, limit));
  while (count < limit && memcmp(start + count * unit, &zero, unit) != 0) count++;
  return make_number(call, count);
}

static napi_value latin1_copier(Call *call) { return make_bigint(call, (void *)copy_latin1); }

const Export text_exports[] = {
    {"readText", NULL, read_text}, {"measure", measure}, {"latin1Copier", latin1_copier}, {0}};
