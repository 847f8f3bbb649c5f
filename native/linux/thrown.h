#pragma once
#include "../kernel.h"

// The ABI's _Unwind_Exception. A C++ runtime keeps its own header before it, and the thrown object after it.
typedef struct UnwindException {
  uint64_t kind;
  void (*cleanup)(int reason, struct UnwindException *);
  uintptr_t unwinders_own[2];
} UnwindException;

// Describes the exception, then ends it as `catch (...) {}` would.
Caught *consume_exception(UnwindException *exception);
