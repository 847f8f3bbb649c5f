#include "../system.h"

void find_stack(char **lowest, size_t *size) {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return;
  pthread_attr_getstack(&attributes, (void **)lowest, size);
  pthread_attr_destroy(&attributes);
}
