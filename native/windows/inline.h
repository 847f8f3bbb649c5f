// The inline part of system.h, on Windows 10 and later.
#pragma once
#define WIN32_LEAN_AND_MEAN
#define NOGDI
#define NOUSER
#include <windows.h>

// Calls then go through pointers, which host.c fills in.
#define NAPI_EXTERN __declspec(dllimport)

typedef SRWLOCK Mutex;
typedef CONDITION_VARIABLE Condition;
typedef INIT_ONCE Once;
typedef DWORD ThreadResult;

#define NEW_MUTEX SRWLOCK_INIT
#define NEW_CONDITION CONDITION_VARIABLE_INIT
#define NEW_ONCE INIT_ONCE_STATIC_INIT

static inline bool try_mutex(Mutex *mutex) { return TryAcquireSRWLockExclusive(mutex); }
static inline void take_mutex(Mutex *mutex) { AcquireSRWLockExclusive(mutex); }
static inline void release_mutex(Mutex *mutex) { ReleaseSRWLockExclusive(mutex); }
static inline void wait_on(Condition *condition, Mutex *mutex) {
  SleepConditionVariableSRW(condition, mutex, INFINITE, 0);
}
static inline void wake_one(Condition *condition) { WakeConditionVariable(condition); }
static inline void wake_all(Condition *condition) { WakeAllConditionVariable(condition); }
static inline void end_condition(Condition *condition) {}

static inline void run_once(Once *once, void (*body)(void)) {
  BOOL is_first;
  if (InitOnceBeginInitialize(once, 0, &is_first, NULL) && is_first) body(), InitOnceComplete(once, 0, NULL);
}

// This thread's errno in msvcrt.dll, which MinGW's older libraries use in place of the UCRT; or NULL.
int *other_errno_address(void);

// GetLastError reads this field of the thread's environment block, on every 64-bit Windows.
static inline uint32_t *last_error_address(void) { return (uint32_t *)((char *)NtCurrentTeb() + 0x68); }
static inline uint32_t last_error(void) { return GetLastError(); }
static inline void set_last_error(uint32_t code) { SetLastError(code); }

// The codes of a C++ exception.
enum { MICROSOFT_THROW = 0xe06d7363, GCC_THROW = 0x20474343 };

// A statement that has the process end if a C++ exception reaches the function that it is in: see catch.c.
#if defined(__x86_64__)
#define STOP_EXCEPTIONS() __asm__(".seh_handler stopping_handler, @except")
#else
#define STOP_EXCEPTIONS()
#endif

// Comes before any use of Node-API. `caller` is an address in the host's code. False if it lacks a function.
bool bind_host(void *caller);
// Windows ends every other thread, whatever locks it holds, before it runs the destructors of libraries.
bool other_threads_were_killed(void);
