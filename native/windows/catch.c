// Catches what a function that is bound with `throws` lets escape, as `__try` and `__except` would. Microsoft's C++ and
// MinGW's both throw by structured exception handling, each with a code of its own.
#include "../thrown/thrown.h"
#include <stdio.h>

void *find_beside(const void *address, const char *name) {
  HMODULE module;
  const DWORD flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
  return address && GetModuleHandleExW(flags, address, &module) ? (void *)GetProcAddress(module, name) : NULL;
}

#if defined(__x86_64__)

enum { UNWINDING = 0x02, TARGET_UNWIND = 0x20 };

static bool is_throw(const EXCEPTION_RECORD *exception) {
  return exception->ExceptionCode == GCC_THROW || exception->ExceptionCode == MICROSOFT_THROW;
}

// Microsoft's `throw;` raises no object, and the frame of the handler that it is under raises that in its place.
static bool has_object(const EXCEPTION_RECORD *exception) {
  return exception->ExceptionCode == GCC_THROW || (exception->NumberParameters == 4 && exception->ExceptionInformation[2]);
}

// There is no landing pad. The call seems to return, and the trampoline finds `caught` set.
__attribute__((used)) EXCEPTION_DISPOSITION catching_handler(EXCEPTION_RECORD *exception, void *frame, CONTEXT *context,
                                                             DISPATCHER_CONTEXT *dispatcher) {
  if (!is_throw(exception) || !has_object(exception)) return ExceptionContinueSearch;
  ULONG_PTR *parameters = exception->ExceptionInformation;
  UnwindException *unwind = exception->ExceptionCode == GCC_THROW ? (void *)parameters[0] : NULL;
  if (exception->ExceptionFlags & TARGET_UNWIND) {
    caught = unwind ? consume_exception(unwind) : consume_microsoft_exception((uintptr_t *)parameters);
  } else if (!(exception->ExceptionFlags & UNWINDING)) {
    if (unwind) {
      // GCC stops at each destructor, and its _Unwind_Resume then looks here for where it was going.
      const uintptr_t target[] = {(uintptr_t)frame, dispatcher->ControlPc, 0};
      memcpy(unwind->unwinders_own + 1, target, sizeof target);
      memcpy(parameters + 1, target, sizeof target);
      exception->NumberParameters = 4;
    }
    CONTEXT scratch;
    RtlUnwindEx(frame, (void *)dispatcher->ControlPc, exception, NULL, &scratch, dispatcher->HistoryTable);
  }
  return ExceptionContinueSearch;
}

// V8's frames have unwind data here, so the search for a handler would go right through a callback.
__attribute__((used)) EXCEPTION_DISPOSITION stopping_handler(EXCEPTION_RECORD *exception, void *frame, CONTEXT *context,
                                                             DISPATCHER_CONTEXT *dispatcher) {
  if (!is_throw(exception)) return ExceptionContinueSearch;
  fputs("ferrule: a C++ exception cannot leave a callback. Bind the function that threw it with { throws: true }.\n", stderr);
  fflush(stderr);
  abort();
}

// It has no frame of its own, so the stack arguments stay in place. Its return address waits in a spare word of the
// trampoline's frame, 16 bytes below rbp, and its unwind data says so.
__asm__(".text\n"
        ".globl catching_call\n"
        ".p2align 5\n"
        ".seh_proc catching_call\n"
        "catching_call:\n"
        "pop %r11\n"
        "mov %r11, -16(%rbp)\n"
        ".seh_setframe %rbp, 16\n"
        ".seh_endprologue\n"
        ".seh_handler catching_handler, @except, @unwind\n"
        "call *%r10\n"
        "push -16(%rbp)\n"
        "ret\n"
        ".seh_endproc");

void catching_call(void);

void *find_catcher(void) { return (void *)catching_call; }

#else

void *find_catcher(void) { return NULL; }

#endif
