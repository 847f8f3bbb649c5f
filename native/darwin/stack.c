#include "../system.h"

// What macOS calls the address of a stack is its top.
void find_stack(char **lowest, size_t *size) {
  *size = pthread_get_stacksize_np(pthread_self());
  *lowest = (char *)pthread_get_stackaddr_np(pthread_self()) - *size;
}
