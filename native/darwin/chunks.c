// Under the hardened runtime, the only memory that may run unsigned code is that mapped with MAP_JIT, by a host with
// the entitlement com.apple.security.cs.allow-jit. V8 needs the same.
//
// On Apple silicon each thread sees all such memory, V8's included, as either writable or executable. A thread that
// comes from JavaScript sees it executable, since V8 runs none while it writes code. So that is the state to restore,
// and other threads go on running the chunk meanwhile. On Intel the memory is both at once.
#include "../system.h"
#include <libkern/OSCacheControl.h>
#include <string.h>
#include <sys/mman.h>

bool map_chunk(Chunk *chunk) {
  const int access = PROT_READ | PROT_WRITE | PROT_EXEC, kind = MAP_PRIVATE | MAP_ANON;
  void *memory = mmap(NULL, chunk->size, access, kind | MAP_JIT, -1, 0);
  // On Intel, a host may have allow-unsigned-executable-memory instead.
  if (memory == MAP_FAILED) memory = mmap(NULL, chunk->size, access, kind, -1, 0);
  if (memory == MAP_FAILED) return false;
  chunk->writable = chunk->executable = memory;
  return true;
}

void unmap_chunk(Chunk *chunk) { munmap(chunk->executable, chunk->size); }

static void protect_code(bool yes) {
#if defined(__aarch64__)
  pthread_jit_write_protect_np(yes);
#endif
}

void write_code(Chunk *chunk, const void *code, size_t length, size_t unwind_at) {
  char *start = chunk->executable + chunk->used;
  protect_code(false);
  memcpy(start, code, length);
  protect_code(true);
  sys_icache_invalidate(start, length);
}
