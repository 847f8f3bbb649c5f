// Under the hardened runtime, the only memory that may run unsigned code is that mapped with MAP_JIT, by a host with
// the entitlement com.apple.security.cs.allow-jit. V8 needs the same.
//
// On Apple silicon each thread sees all such memory, V8's included, as either writable or executable. A thread that
// comes from JavaScript sees it executable, since V8 runs none while it writes code. So that is the state to restore,
// and other threads go on running the chunk meanwhile. On Intel such memory is both at once, so there a chunk is
// mapped twice instead, wherever that is safe.
#include "../system.h"
#include <errno.h>
#include <libkern/OSCacheControl.h>
#include <mach/mach.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sysctl.h>

enum { ANY_ACCESS = PROT_READ | PROT_WRITE | PROT_EXEC };

void unmap_chunk(Chunk *chunk) {
  if (chunk->writable != chunk->executable) munmap(chunk->writable, chunk->size);
  munmap(chunk->executable, chunk->size);
}

#if defined(__x86_64__)
// Rosetta does not notice code that is written at another address. A system without it may not know the name.
static bool may_be_translated(void) {
  int translated = 0;
  size_t size = sizeof translated;
  return sysctlbyname("sysctl.proc_translated", &translated, &size, NULL, 0) == 0 ? translated : errno != ENOENT;
}

// Where signatures are enforced, mprotect makes any page executable, and the process is killed when it runs one. The
// same processes are refused a mapping with every access, so the chunk starts as that, while it is still empty.
static bool map_twice(Chunk *chunk) {
  void *memory = mmap(NULL, chunk->size, ANY_ACCESS, MAP_SHARED | MAP_ANON, -1, 0);
  if (memory == MAP_FAILED) return false;
  vm_address_t alias = 0;
  vm_prot_t access = 0, most_access = 0;
  const bool aliased = vm_remap(mach_task_self(), &alias, chunk->size, 0, VM_FLAGS_ANYWHERE, mach_task_self(),
                                (vm_address_t)memory, false, &access, &most_access, VM_INHERIT_SHARE) == KERN_SUCCESS;
  chunk->executable = memory;
  chunk->writable = aliased ? (char *)alias : memory;
  const bool ready = aliased && access == ANY_ACCESS &&
                     mprotect(chunk->writable, chunk->size, PROT_READ | PROT_WRITE) == 0 &&
                     mprotect(chunk->executable, chunk->size, PROT_READ | PROT_EXEC) == 0;
  if (!ready) unmap_chunk(chunk);
  return ready;
}
#endif

bool map_chunk(Chunk *chunk) {
#if defined(__x86_64__)
  if (!may_be_translated() && map_twice(chunk)) return true;
#endif
  const int kind = MAP_PRIVATE | MAP_ANON;
  void *memory = mmap(NULL, chunk->size, ANY_ACCESS, kind | MAP_JIT, -1, 0);
  // Under Rosetta, a host may have allow-unsigned-executable-memory instead.
  if (memory == MAP_FAILED) memory = mmap(NULL, chunk->size, ANY_ACCESS, kind, -1, 0);
  if (memory == MAP_FAILED) return false;
  chunk->writable = chunk->executable = memory;
  return true;
}

static void protect_code(bool yes) {
#if defined(__aarch64__)
  pthread_jit_write_protect_np(yes);
#endif
}

void write_code(Chunk *chunk, const void *code, size_t length, size_t unwind_at) {
  protect_code(false);
  memcpy(chunk->writable + chunk->used, code, length);
  protect_code(true);
  sys_icache_invalidate(chunk->executable + chunk->used, length);
}
