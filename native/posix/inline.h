// The inline part of system.h, on POSIX threads.
#pragma once
#include <pthread.h>

typedef pthread_mutex_t Mutex;
typedef pthread_cond_t Condition;
typedef pthread_once_t Once;
typedef void *ThreadResult;

#define NEW_MUTEX PTHREAD_MUTEX_INITIALIZER
#define NEW_CONDITION PTHREAD_COND_INITIALIZER
#define NEW_ONCE PTHREAD_ONCE_INIT

static inline bool try_mutex(Mutex *mutex) { return pthread_mutex_trylock(mutex) == 0; }
static inline void take_mutex(Mutex *mutex) { pthread_mutex_lock(mutex); }
static inline void release_mutex(Mutex *mutex) { pthread_mutex_unlock(mutex); }
static inline void wait_on(Condition *condition, Mutex *mutex) { pthread_cond_wait(condition, mutex); }
static inline void wake_one(Condition *condition) { pthread_cond_signal(condition); }
static inline void wake_all(Condition *condition) { pthread_cond_broadcast(condition); }
static inline void end_condition(Condition *condition) { pthread_cond_destroy(condition); }
static inline void run_once(Once *once, void (*body)(void)) { pthread_once(once, body); }

// The loader has bound Node-API, and threads run until the process is gone.
static inline bool bind_host(void *caller) { return true; }
static inline bool other_threads_were_killed(void) { return false; }

// Generated code has no unwind tables here, which stops an exception before it comes to a callback.
#define STOP_EXCEPTIONS()

// Only Windows has a second errno, and an error code beside them.
static inline int *other_errno_address(void) { return NULL; }
static inline uint32_t *last_error_address(void) { return NULL; }
static inline uint32_t last_error(void) { return 0; }
static inline void set_last_error(uint32_t code) {}
