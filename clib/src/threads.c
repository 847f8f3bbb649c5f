// C11's threads, one after another: each runs to its end within thrd_create.
#include "system.h"
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <threads.h>

enum { MOST_KEYS = 64 };

typedef struct Thread {
  // The thread that waits for this one to end.
  struct Thread *creator;
  jmp_buf end;
  int result;
  // One when it has ended or been detached. It is freed at the second of those.
  int releases;
  void *values[MOST_KEYS];
} Thread;

static Thread first, *current = &first;
static struct {
  int is_used;
  tss_dtor_t destructor;
} keys[MOST_KEYS];

static void destroy_values(void) {
  for (int turn = 0; turn < TSS_DTOR_ITERATIONS * MOST_KEYS; turn++) {
    int key = turn % MOST_KEYS;
    void *value = current->values[key];
    current->values[key] = NULL;
    if (value && keys[key].destructor) keys[key].destructor(value);
  }
}

int thrd_create(thrd_t *handle, thrd_start_t start, void *argument) {
  Thread *thread = calloc(1, sizeof *thread);
  if (!thread) return thrd_nomem;
  *handle = (thrd_t)thread;
  thread->creator = current;
  current = thread;
  if (!setjmp(thread->end)) thread->result = start(argument);
  destroy_values();
  current = thread->creator;
  if (thread->releases++) free(thread);
  return thrd_success;
}

void thrd_exit(int result) {
  current->result = result;
  if (current != &first) longjmp(current->end, 1);
  destroy_values();
  exit(EXIT_SUCCESS);
}

int thrd_detach(thrd_t handle) {
  Thread *thread = (Thread *)handle;
  if (thread->releases++) free(thread);
  return thrd_success;
}

static _Noreturn void wait_forever(void) {
  __system_abort(SIGABRT, "this wait would never end: a script's threads run one after another");
}

int thrd_join(thrd_t handle, int *result) {
  Thread *thread = (Thread *)handle;
  if (thread == &first || !thread->releases) wait_forever();
  if (result) *result = thread->result;
  return thrd_detach(handle);
}

thrd_t thrd_current(void) { return (thrd_t)current; }
int thrd_equal(thrd_t left, thrd_t right) { return left == right; }
int thrd_sleep(const struct timespec *span, struct timespec *remaining) { return nanosleep(span, remaining) ? -2 : 0; }
void thrd_yield(void) {}

void call_once(once_flag *flag, void (*action)(void)) {
  if (flag->__is_done) return;
  flag->__is_done = 1;
  action();
}

static int time_out(const struct timespec *deadline) {
  return clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, deadline, NULL) ? thrd_error : thrd_timedout;
}

int mtx_init(mtx_t *mutex, int type) {
  *mutex = (mtx_t){.__type = type};
  return thrd_success;
}

int mtx_trylock(mtx_t *mutex) {
  if (mutex->__depth > 0 && (mutex->__owner != thrd_current() || !(mutex->__type & mtx_recursive))) return thrd_busy;
  mutex->__owner = thrd_current();
  mutex->__depth++;
  return thrd_success;
}

int mtx_lock(mtx_t *mutex) {
  if (mtx_trylock(mutex) == thrd_busy) wait_forever();
  return thrd_success;
}

int mtx_timedlock(mtx_t *restrict mutex, const struct timespec *restrict deadline) {
  return mtx_trylock(mutex) == thrd_busy ? time_out(deadline) : thrd_success;
}

int mtx_unlock(mtx_t *mutex) {
  if (mutex->__depth == 0) return thrd_error;
  mutex->__depth--;
  return thrd_success;
}

void mtx_destroy(mtx_t *mutex) {}

int cnd_init(cnd_t *condition) { return thrd_success; }
int cnd_signal(cnd_t *condition) { return thrd_success; }
int cnd_broadcast(cnd_t *condition) { return thrd_success; }
int cnd_wait(cnd_t *condition, mtx_t *mutex) { wait_forever(); }
void cnd_destroy(cnd_t *condition) {}

int cnd_timedwait(cnd_t *restrict condition, mtx_t *restrict mutex, const struct timespec *restrict deadline) {
  return time_out(deadline);
}

int tss_create(tss_t *key, tss_dtor_t destructor) {
  for (*key = 0; *key < MOST_KEYS; ++*key) {
    if (keys[*key].is_used) continue;
    keys[*key].is_used = 1;
    keys[*key].destructor = destructor;
    return thrd_success;
  }
  return thrd_error;
}

void *tss_get(tss_t key) { return current->values[key]; }

void tss_delete(tss_t key) {
  keys[key].is_used = 0;
  for (Thread *thread = current; thread; thread = thread->creator) thread->values[key] = NULL;
}

int tss_set(tss_t key, void *value) {
  current->values[key] = value;
  return thrd_success;
}
