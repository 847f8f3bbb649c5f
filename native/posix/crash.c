// For FERRULE_DEBUG: says which call a fatal signal came from, then lets the signal take its course.
//
// In that mode each call's name is followed by a second string, the JavaScript call site.
#include "../kernel.h"
#include <signal.h>
#include <unistd.h>

enum { SIGNAL_STACK_SIZE = 1 << 17 };

static struct {
  int number;
  const char *name;
  struct sigaction previous;
} fatal[] = {
    {SIGSEGV, "SIGSEGV"}, {SIGBUS, "SIGBUS"}, {SIGILL, "SIGILL"}, {SIGFPE, "SIGFPE"}, {SIGABRT, "SIGABRT"},
#if defined(__aarch64__)
    // What __builtin_trap raises here.
    {SIGTRAP, "SIGTRAP"},
#endif
};

enum { FATAL_COUNT = sizeof fatal / sizeof *fatal };

static bool installed;
static __thread Instance *own_instance;

static void on_signal(int number, siginfo_t *info, void *context) {
  int index = 0;
  while (fatal[index].number != number) index++;
  struct sigaction *previous = &fatal[index].previous;
  const char *name = running_task ? running_task->name : NULL;
  if (own_instance) name = (const char *)(own_instance->shared->current & ~LEAF);
  if (name) {
    const char *parts[] = {"ferrule: ", fatal[index].name, " in ", name, ", called\n", name + strlen(name) + 1, "\n"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts && write(STDERR_FILENO, parts[i], strlen(parts[i])) >= 0;) i++;
  }
  // Node's own handler turns a fault in WebAssembly into an exception, and ends the process on any other.
  if (previous->sa_flags & SA_SIGINFO) {
    previous->sa_sigaction(number, info, context);
  } else {
    sigaction(number, previous, NULL);
    raise(number);
  }
}

// A stack overflow leaves no room for the handler, so each thread has a spare stack.
void *prepare_for_crashes(void) {
  stack_t stack;
  if (!__atomic_load_n(&installed, __ATOMIC_RELAXED) || sigaltstack(NULL, &stack) || !(stack.ss_flags & SS_DISABLE))
    return NULL;
  stack = (stack_t){.ss_sp = must_allocate(SIGNAL_STACK_SIZE), .ss_size = SIGNAL_STACK_SIZE};
  sigaltstack(&stack, NULL);
  return stack.ss_sp;
}

void stop_preparing_for_crashes(void *signal_stack) {
  own_instance = NULL;
  // macOS checks the size even of a stack that is being disabled.
  if (signal_stack) sigaltstack(&(stack_t){.ss_flags = SS_DISABLE, .ss_size = SIGNAL_STACK_SIZE}, NULL);
  free(signal_stack);
}

static napi_value report_crashes(Call *call) {
  if (!__atomic_exchange_n(&installed, true, __ATOMIC_RELAXED)) {
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    for (int i = 0; i < FATAL_COUNT; i++) sigaction(fatal[i].number, &action, &fatal[i].previous);
  }
  if (!own_instance) napi_add_env_cleanup_hook(call->env, stop_preparing_for_crashes, prepare_for_crashes());
  own_instance = call->instance;
  return NULL;
}

const Export crash_exports[] = {{"reportCrashes", report_crashes}, {0}};
