// Threads, time and the heap.
#include "../system.h"
#include <malloc.h>

__declspec(dllimport) BOOLEAN NTAPI RtlDllShutdownInProgress(void);

bool other_threads_were_killed(void) { return RtlDllShutdownInProgress(); }

static int *(*find_other_errno)(void);

static void load_other_runtime(void) {
  HMODULE runtime = LoadLibraryExW(L"msvcrt.dll", NULL, LOAD_LIBRARY_SEARCH_SYSTEM32);
  if (runtime) find_other_errno = (int *(*)(void))(void *)GetProcAddress(runtime, "_errno");
}

int *other_errno_address(void) {
  static Once once = NEW_ONCE;
  if (!find_other_errno) run_once(&once, load_other_runtime);
  return find_other_errno ? find_other_errno() : NULL;
}

bool start_thread(ThreadResult (*body)(void *), void *data, size_t stack_size) {
  HANDLE thread = CreateThread(NULL, stack_size, body, data, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
  return thread && CloseHandle(thread);
}

bool wait_at_most(Condition *condition, Mutex *mutex, unsigned milliseconds) {
  return SleepConditionVariableSRW(condition, mutex, milliseconds, 0);
}

void sleep_for(unsigned milliseconds) { Sleep(milliseconds); }

uint64_t now(void) {
  LARGE_INTEGER ticks, rate;
  QueryPerformanceCounter(&ticks);
  QueryPerformanceFrequency(&rate);
  return ticks.QuadPart / rate.QuadPart * 1000000000ull + ticks.QuadPart % rate.QuadPart * 1000000000 / rate.QuadPart;
}

// The stack overflows some pages before its end: they are guards, and room for an exception handler.
void find_stack(char **lowest, size_t *size) {
  enum { RESERVED = 64 << 10 };
  ULONG_PTR low, high;
  GetCurrentThreadStackLimits(&low, &high);
  *lowest = (char *)low + RESERVED;
  *size = high - low - RESERVED;
}

// The UCRT has no aligned memory that `free` takes.
void *allocate_aligned(size_t size, size_t align) { return _aligned_malloc(size, align); }

void release_aligned(void *memory) { _aligned_free(memory); }
