// The ways in which a program ends.
#include "../internal.h"
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>

void __finalize(void);
_Noreturn void __wasm_longjmp(void *buffer, int value);

void (*__settle_streams)(bool keep_output);
bool (*__deliver_signal)(int signal);

typedef struct Handler {
  void (*run)(void);
  struct Handler *earlier;
} Handler;

static Handler *at_exit, *at_quick;

static int add_handler(Handler **list, void (*run)(void)) {
  Handler *handler = malloc(sizeof *handler);
  if (!handler) return -1;
  *handler = (Handler){run, *list};
  *list = handler;
  return 0;
}

// Each is taken off first, since it may add another or call exit.
static void run_handlers(Handler **list) {
  while (*list) {
    Handler *handler = *list;
    *list = handler->earlier;
    handler->run();
  }
}

int atexit(void (*run)(void)) { return add_handler(&at_exit, run); }
int at_quick_exit(void (*run)(void)) { return add_handler(&at_quick, run); }

void __flush(void) {
  if (__settle_streams) __settle_streams(true);
}

void exit(int status) {
  static bool is_finalizing;
  run_handlers(&at_exit);
  if (!is_finalizing) {
    is_finalizing = true;
    __finalize();
    run_handlers(&at_exit);
  }
  is_finalizing = false;
  __flush();
  __system_exit(status);
}

void _Exit(int status) {
  if (__settle_streams) __settle_streams(false);
  __system_exit(status);
}

void _exit(int status) { _Exit(status); }

void quick_exit(int status) {
  run_handlers(&at_quick);
  _Exit(status);
}

void abort(void) {
  if (__deliver_signal) __deliver_signal(SIGABRT);
  __system_abort(SIGABRT, NULL);
}

void longjmp(jmp_buf buffer, int value) { __wasm_longjmp(buffer, value ? value : 1); }
void _longjmp(jmp_buf buffer, int value) { __wasm_longjmp(buffer, value ? value : 1); }
void siglongjmp(sigjmp_buf buffer, int value) { __wasm_longjmp(buffer, value ? value : 1); }

// There is no shell.
int system(const char *command) { return command ? fail(ENOSYS) : 0; }
