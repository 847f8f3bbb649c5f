/* Each prints an expression's text and its value. */
#include <stdio.h>

#define INT(...) printf("%s = %lld\n", #__VA_ARGS__, (long long)(__VA_ARGS__))
#define REAL(...) show_real(#__VA_ARGS__, (__VA_ARGS__))
#define TEXT(...) printf("%s = \"%s\"\n", #__VA_ARGS__, (__VA_ARGS__))
#define BYTES(object) show_bytes(#object, &(object), sizeof(object))
#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

/* A NaN's sign is the processor's choice. */
static inline void show_real(const char *text, double value) {
  printf(value == value ? "%s = %a\n" : "%s = nan\n", text, value);
}

static inline void show_bytes(const char *text, const void *object, size_t size) {
  printf("%s =", text);
  for (size_t i = 0; i < size; i++) printf(" %02x", ((const unsigned char *)object)[i]);
  putchar('\n');
}

/* For results that are too many to print. */
static unsigned long long digest;

static inline void mix(unsigned long long value) {
  digest = (digest ^ value) * 0x100000001b3 + (digest >> 29);
}

static inline void show_digest(const char *text) {
  printf("%s: %016llx\n", text, digest);
  digest = 0;
}
