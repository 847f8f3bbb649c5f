// Each chunk of code is mapped twice: writable at one address and executable at another.
#include "../system.h"
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { CLOSE_ON_EXEC = 1 };

static bool map_through_file(size_t size, void **writable, void **executable) {
  int file = syscall(SYS_memfd_create, "ferrule", CLOSE_ON_EXEC);
  if (file < 0) return false;
  *executable = ftruncate(file, size) ? MAP_FAILED : mmap(NULL, size, PROT_READ | PROT_EXEC, MAP_SHARED, file, 0);
  *writable = *executable == MAP_FAILED ? MAP_FAILED : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  close(file);
  if (*writable == MAP_FAILED && *executable != MAP_FAILED) munmap(*executable, size);
  return *writable != MAP_FAILED;
}

// For sandboxes that refuse memfd_create. Remapping no bytes of a shared mapping maps it a second time.
static bool map_anonymously(size_t size, void **writable, void **executable) {
  *writable = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (*writable == MAP_FAILED) return false;
  *executable = mremap(*writable, 0, size, MREMAP_MAYMOVE);
  if (*executable != MAP_FAILED && mprotect(*executable, size, PROT_READ | PROT_EXEC) == 0) return true;
  if (*executable != MAP_FAILED) munmap(*executable, size);
  munmap(*writable, size);
  return false;
}

bool map_chunk(Chunk *chunk) {
  void *writable, *executable;
  if (!map_through_file(chunk->size, &writable, &executable) && !map_anonymously(chunk->size, &writable, &executable)) {
    return false;
  }
  chunk->writable = writable;
  chunk->executable = executable;
  return true;
}

void unmap_chunk(Chunk *chunk) {
  munmap(chunk->writable, chunk->size);
  munmap(chunk->executable, chunk->size);
}

void write_code(Chunk *chunk, const void *code, size_t length, size_t unwind_at) {
  char *start = chunk->executable + chunk->used;
  memcpy(chunk->writable + chunk->used, code, length);
  __builtin___clear_cache(start, start + length);
}
