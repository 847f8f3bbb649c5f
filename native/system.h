// All that the kernel needs from the operating system. A kernel is built from the files beside this one and those of
// its system's folders: posix/ with linux/ or darwin/, or windows/. Linux and Windows add thrown/.
#pragma once
#ifndef _WIN32
#define _GNU_SOURCE
#endif
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Mutex, Condition and Once with their operations, the thread's last error, and what only Windows needs.
#ifdef _WIN32
#include "windows/inline.h"
#else
#include "posix/inline.h"
#endif

// Threads and time.

// Nobody joins the thread.
bool start_thread(ThreadResult (*body)(void *), void *data, size_t stack_size);
// False if the time ran out.
bool wait_at_most(Condition *condition, Mutex *mutex, unsigned milliseconds);
void sleep_for(unsigned milliseconds);
// Nanoseconds that never run backwards.
uint64_t now(void);
// The lowest address and size of this thread's stack. They are left as they are if that is unknown.
void find_stack(char **lowest, size_t *size);

// Memory that is aligned beyond what malloc promises, and not zeroed. NULL if there is none.
void *allocate_aligned(size_t size, size_t align);
void release_aligned(void *memory);

// Executable memory.

typedef struct Chunk {
  struct Chunk *next;
  size_t size, used;
  char *writable, *executable;
  // The system's own.
  void *unwind_table;
} Chunk;

// Fills in the addresses for `chunk->size` bytes. False if the system grants no executable memory.
bool map_chunk(Chunk *chunk);
void unmap_chunk(Chunk *chunk);
// Puts code at the offset `chunk->used`, ready to run. Unless `unwind_at` is 0, the instructions end there and the
// system's unwind data for them follows. Pieces of code are CODE_ALIGNMENT apart at least.
void write_code(Chunk *chunk, const void *code, size_t length, size_t unwind_at);

enum { CODE_ALIGNMENT = 64 };

// Libraries. Paths and messages are UTF-8.

// A NULL path opens the process. On failure, the result is NULL and the caller frees `*message`.
void *open_library(const char *path, bool global, char **message);
void *find_symbol(void *library, const char *name, bool is_variable);
void close_library(void *library);
// A function that the JavaScript host exports, or NULL.
void *find_in_host(const char *name);

// The code through which a trampoline calls to have exceptions caught, or NULL if this system has none.
void *find_catcher(void);

// Crash reports. The system's folder also defines `crash_exports`.

// For each thread that runs calls. The second takes what the first returned.
void *prepare_for_crashes(void);
void stop_preparing_for_crashes(void *prepared);
