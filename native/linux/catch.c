// Catches what a function that is bound with `throws` lets escape, by the Itanium C++ ABI's "Exception Handling".
//
// Its trampoline calls through `catching_call`, whose unwind table is in the kernel's own .eh_frame. Every unwinder
// finds that, a library's private copy too, so nothing is registered and no other throw in the process is slowed.
// Generated code has no table: an exception that reaches any other trampoline is uncaught, and never meets V8's frames.
#include "../thrown/thrown.h"
#include <errno.h>

enum { SEARCH_PHASE = 1, HANDLER_FRAME = 4, FORCE_UNWIND = 8 };
enum { HANDLER_FOUND = 6, INSTALL_CONTEXT = 7, CONTINUE_UNWIND = 8 };

// Only the unwinder that made a context can read or change it, and its functions may be hidden. So there is no landing
// pad. The context is installed as it is, the call seems to return, and the trampoline finds `caught` set.
__attribute__((used, visibility("hidden"))) int catching_personality(int version, int actions, uint64_t kind,
                                                                     UnwindException *exception, void *context) {
  if (actions & FORCE_UNWIND) return CONTINUE_UNWIND;
  if (actions & SEARCH_PHASE) return HANDLER_FOUND;
  if (!(actions & HANDLER_FRAME)) return CONTINUE_UNWIND;
  const int saved_errno = errno;
  caught = consume_exception(exception);
  errno = saved_errno;
  return INSTALL_CONTEXT;
}

// It has no frame of its own, so the stack arguments stay in place. Its return address waits in a spare word of the
// trampoline's frame, and its table describes that frame: see forward.ts in src/jit/x64/ and src/jit/arm64/.
__asm__(".pushsection .text\n"
        ".globl catching_call\n"
        ".hidden catching_call\n"
        ".type catching_call, %function\n"
        ".p2align 5\n"
        "catching_call:\n"
        ".cfi_startproc\n"
        ".cfi_personality 0x1b, catching_personality\n"
#if defined(__x86_64__)
        ".cfi_def_cfa %rbp, 16\n"
        ".cfi_offset %rbp, -16\n"
        ".cfi_offset %rbx, -24\n"
        "pop %r11\n"
        "mov %r11, -16(%rbp)\n"
        "call *%r10\n"
        "push -16(%rbp)\n"
        "ret\n"
        // A second way in, for a call with no stack arguments. Leaving the return address alone is quicker.
        ".org catching_call + 16\n"
        "push %r11\n"
        "call *%r10\n"
        "pop %r11\n"
#else
        ".cfi_def_cfa x29, 32\n"
        ".cfi_offset x29, -32\n"
        ".cfi_offset x30, -24\n"
        ".cfi_offset x19, -16\n"
        "hint 34\n" // bti c
        "str x30, [x29, 24]\n"
        "blr x9\n"
        "ldr x30, [x29, 24]\n"
#endif
        "ret\n"
        ".cfi_endproc\n"
        ".size catching_call, . - catching_call\n"
        ".popsection");

__attribute__((visibility("hidden"))) void catching_call(void);

void *find_catcher(void) { return (void *)catching_call; }
