// The functions that every contender calls. They do almost nothing, so the time is the call's.
#include "subject.h"
#include <string.h>

int32_t add(int32_t a, int32_t b) { return a + b; }

double mix(int32_t a, double b, uint8_t c, float d, int16_t e, uint32_t f) { return a + b + c + d + e + f; }

int32_t byte_at(const uint8_t *bytes, int32_t index) { return bytes[index]; }

static Node second = {.id = 2, .weight = 7}, first = {.next = &second, .id = 1, .weight = 5};

Node *first_node(void) {
  second.next = &first;
  return &first;
}

Node *next_node(Node *node) { return node->next; }

int32_t text_length(const char *text) { return strlen(text); }

int32_t divide(int32_t number, int32_t *remainder) { return *remainder = number % 7, number / 7; }

const char *greeting(void) { return "twenty-two bytes of it"; }

Vector cross(Vector a, Vector b) {
  return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

int32_t repeat(int32_t (*step)(int32_t), int32_t count) {
  int32_t total = 0;
  for (int32_t i = 0; i < count; i++) total += step(i);
  return total;
}
