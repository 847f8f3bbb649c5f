// What catch.c, of Linux or Windows, does with an exception once it has one.
#pragma once
#include "../kernel.h"

// The Itanium ABI's _Unwind_Exception. A C++ runtime keeps its own header before it, and the thrown object after it.
typedef struct UnwindException {
  uint64_t kind;
  void (*cleanup)(int reason, struct UnwindException *);
#ifdef _WIN32
  uintptr_t unwinders_own[6];
#else
  uintptr_t unwinders_own[2];
#endif
} UnwindException;

// Each describes the exception, then ends it as `catch (...) {}` would.
Caught *consume_exception(UnwindException *exception);
Caught *consume_microsoft_exception(const uintptr_t parameters[4]);

// There is none if it has no start.
typedef struct {
  const char *start;
  size_t length;
} Text;

static inline Text terminated(const char *start) { return (Text){start, start ? strlen(start) : 0}; }
static inline bool equal(const char *a, const char *b) { return strcmp(a, b) == 0; }

enum { NUMBER_SIZE = 32 };

// The letter is the type's in an Itanium name.
Text print_number(char letter, const void *object, char room[NUMBER_SIZE]);
Caught *record(const char *type, Text message);

// What the library or executable that holds the address itself exports under this name, or NULL.
void *find_beside(const void *address, const char *name);
