// For FERRULE_DEBUG: says which call an exception that nobody handles came from, then lets it take its course.
//
// In that mode each call's name is followed by a second string, the JavaScript call site.
#include "../kernel.h"
#include <signal.h>

enum { HANDLER_STACK_SIZE = 32 << 10 };

static const struct {
  DWORD code;
  const char *name;
} known[] = {
    {EXCEPTION_ACCESS_VIOLATION, "access violation"},
    {EXCEPTION_STACK_OVERFLOW, "stack overflow"},
    {EXCEPTION_ILLEGAL_INSTRUCTION, "illegal instruction"},
    {EXCEPTION_INT_DIVIDE_BY_ZERO, "division by zero"},
    {EXCEPTION_INT_OVERFLOW, "integer overflow"},
    {EXCEPTION_BREAKPOINT, "breakpoint"},
    {MICROSOFT_THROW, "C++ exception"},
};

static bool installed;
static __thread Instance *own_instance;
static LPTOP_LEVEL_EXCEPTION_FILTER previous_filter;
static void (*previous_on_abort)(int);

static void report(const char *what) {
  const char *name = own_instance ? (const char *)(own_instance->shared->current & ~LEAF)
                     : running_task ? running_task->name
                                    : NULL;
  if (!name) return;
  const char *parts[] = {"ferrule: ", what, " in ", name, ", called\n", name + strlen(name) + 1, "\n"};
  DWORD written;
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
    WriteFile(GetStdHandle(STD_ERROR_HANDLE), parts[i], strlen(parts[i]), &written, NULL);
  }
}

// A vectored handler would also see the faults that a library goes on to handle itself.
static LONG WINAPI on_unhandled(EXCEPTION_POINTERS *exception) {
  const DWORD code = exception->ExceptionRecord->ExceptionCode;
  char number[] = "exception 0x00000000";
  for (int digit = 0; digit < 8; digit++) number[sizeof number - 2 - digit] = "0123456789abcdef"[code >> 4 * digit & 15];
  const char *what = number;
  for (size_t i = 0; i < sizeof known / sizeof *known; i++) what = known[i].code == code ? known[i].name : what;
  report(code == GCC_THROW ? "C++ exception" : what);
  return previous_filter ? previous_filter(exception) : EXCEPTION_CONTINUE_SEARCH;
}

// The UCRT's abort raises no exception that can be seen.
static void on_abort(int number) {
  report("SIGABRT");
  if (previous_on_abort != SIG_DFL && previous_on_abort != SIG_IGN) previous_on_abort(number);
}

// A stack overflow leaves the handler only the room that was set aside for it.
void *prepare_for_crashes(void) {
  if (__atomic_load_n(&installed, __ATOMIC_RELAXED)) SetThreadStackGuarantee(&(ULONG){HANDLER_STACK_SIZE});
  return NULL;
}

void stop_preparing_for_crashes(void *prepared) { own_instance = NULL; }

static napi_value report_crashes(Call *call) {
  if (!__atomic_exchange_n(&installed, true, __ATOMIC_RELAXED)) {
    previous_filter = SetUnhandledExceptionFilter(on_unhandled);
    previous_on_abort = signal(SIGABRT, on_abort);
  }
  if (!own_instance) napi_add_env_cleanup_hook(call->env, stop_preparing_for_crashes, prepare_for_crashes());
  own_instance = call->instance;
  return NULL;
}

const Export crash_exports[] = {{"reportCrashes", report_crashes}, {0}};
