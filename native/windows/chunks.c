// Each chunk of code is mapped twice: writable at one address and executable at another. It has one table of its
// functions, by which exceptions, longjmp and debuggers get past their frames.
#include "../system.h"
#include <stdlib.h>
#include <string.h>

typedef struct {
  void *registration;
  DWORD count;
  RUNTIME_FUNCTION functions[];
} Table;

static Table *new_table(char *start, size_t size) {
  const DWORD most = size / CODE_ALIGNMENT;
  Table *table = calloc(1, sizeof *table + most * sizeof *table->functions);
  const ULONG_PTR base = (ULONG_PTR)start;
  if (table && RtlAddGrowableFunctionTable(&table->registration, table->functions, 0, most, base, base + size) == 0) {
    return table;
  }
  free(table);
  return NULL;
}

bool map_chunk(Chunk *chunk) {
  const uint64_t size = chunk->size;
  HANDLE section = CreateFileMappingW(INVALID_HANDLE_VALUE, NULL, PAGE_EXECUTE_READWRITE, size >> 32, size, NULL);
  if (!section) return false;
  chunk->writable = MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, size);
  chunk->executable = MapViewOfFile(section, FILE_MAP_READ | FILE_MAP_EXECUTE, 0, 0, size);
  CloseHandle(section);
  chunk->unwind_table = chunk->writable && chunk->executable ? new_table(chunk->executable, size) : NULL;
  if (!chunk->unwind_table) unmap_chunk(chunk);
  return chunk->unwind_table != NULL;
}

void unmap_chunk(Chunk *chunk) {
  Table *table = chunk->unwind_table;
  if (table) RtlDeleteGrowableFunctionTable(table->registration);
  free(table);
  if (chunk->writable) UnmapViewOfFile(chunk->writable);
  if (chunk->executable) UnmapViewOfFile(chunk->executable);
}

void write_code(Chunk *chunk, const void *code, size_t length, size_t unwind_at) {
  memcpy(chunk->writable + chunk->used, code, length);
  FlushInstructionCache(GetCurrentProcess(), chunk->executable + chunk->used, length);
  if (unwind_at == 0) return;
  Table *table = chunk->unwind_table;
  RUNTIME_FUNCTION *function = &table->functions[table->count++];
  function->BeginAddress = chunk->used;
  function->UnwindData = chunk->used + unwind_at;
#if defined(__x86_64__)
  function->EndAddress = chunk->used + unwind_at;
#endif
  RtlGrowFunctionTable(table->registration, table->count);
}
