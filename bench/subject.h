#include <stdint.h>

typedef struct Node {
  struct Node *next;
  int32_t id, weight;
} Node;

typedef struct {
  float x, y, z;
} Vector;

int32_t add(int32_t a, int32_t b);
double mix(int32_t a, double b, uint8_t c, float d, int16_t e, uint32_t f);
int32_t byte_at(const uint8_t *bytes, int32_t index);
Node *first_node(void);
Node *next_node(Node *node);
int32_t text_length(const char *text);
int32_t divide(int32_t number, int32_t *remainder);
const char *greeting(void);
Vector cross(Vector a, Vector b);
int32_t repeat(int32_t (*step)(int32_t), int32_t count);
