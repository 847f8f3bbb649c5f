// Bun ends by quick_exit, which would drop what C has printed to a pipe or a file.
#include "../system.h"
#include <stdio.h>
#include <stdlib.h>

// glibc's fcloseall does what exit does, where fflush would wait for a thread that is blocked in reading a stream.
static void flush_streams(void) {
  // Weak, because a kernel for musl may be built with glibc's headers.
  extern int fcloseall(void) __attribute__((weak));
  if (fcloseall) fcloseall();
  else fflush(stdout);
}

__attribute__((constructor)) static void flush_at_quick_exit(void) { at_quick_exit(flush_streams); }
