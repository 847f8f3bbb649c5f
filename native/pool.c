// The threads that run asynchronous calls.
//
// A pool starts a few threads as soon as it needs them. Beyond those it grows only while calls are waiting and the
// threads are not getting through them, so a burst of quick calls starts few threads and blocked calls starve nothing.
#include "kernel.h"
#include <errno.h>

enum { EAGER_THREADS = 4, STACK_SIZE = 16 << 20, IDLE_MS = 5000, WATCH_MS = 2, SPIN_NANOSECONDS = 50000 };

typedef struct Pool {
  struct Pool *next;
  Instance *instance;
  List tasks;
  Condition work;
  size_t taken;
  unsigned threads, most_threads, idle;
  bool spinning, watched, closing;
} Pool;

__thread Task *running_task;

static bool start_for(Pool *pool, ThreadResult (*body)(void *)) {
  bool started = start_thread(body, pool, STACK_SIZE);
  pool->instance->users += started;
  return started;
}

static void free_if_finished(Pool *pool) {
  if (!pool->closing || pool->threads > 0 || pool->watched) return;
  Pool **link = &pool->instance->pools;
  while (*link != pool) link = &(*link)->next;
  *link = pool->next;
  end_condition(&pool->work);
  free(pool);
}

// One thread stays awake for a moment, since waking it would take several times as long as a quick call does.
// False if it has been idle for long.
static bool await_work(Pool *pool) {
  Instance *instance = pool->instance;
  if (!pool->spinning) {
    pool->spinning = true;
    unlock(instance);
    for (uint64_t end = now() + SPIN_NANOSECONDS;
         !__atomic_load_n(&pool->tasks.count, __ATOMIC_RELAXED) && now() < end;)
      relax();
    lock(instance);
    pool->spinning = false;
  }
  while (!pool->tasks.count && !pool->closing) {
    if (!wait_at_most(&pool->work, &instance->lock, IDLE_MS) && pool->most_threads > 1) break;
  }
  return pool->tasks.count > 0;
}

// Another thread wrote the trampoline and flushed the caches, but this processor may have fetched from there before.
static inline void forget_fetched_code(void) {
#if defined(__aarch64__)
  __asm__ volatile("isb" ::: "memory");
#endif
}

static void run_task(Instance *instance, Task *task) {
  instance->unpinned += !task->pinned;
  unlock(instance);
  running_task = task;
  int *other_errno = other_errno_address();
  if (other_errno) *other_errno = 0;
  errno = 0;
  set_last_error(0);
  forget_fetched_code();
  task->trampoline(task->frame);
  task->saved_last_error = last_error();
  task->saved_errno = errno || !other_errno ? errno : *other_errno;
  task->caught = caught;
  caught = NULL;
  running_task = NULL;
  lock(instance);
  instance->unpinned -= !task->pinned;
  task->done = true;
  if (task->joined || instance->gone) wake_all(&instance->changed);
  if (task->joined) return;
  // With no JavaScript left the pins stay, because only its thread may release them.
  if (instance->gone) free(task->caught), free(task);
  else push(&instance->completed, task), ring(instance);
}

static ThreadResult work(void *data) {
  Pool *pool = data;
  Instance *instance = pool->instance;
  void *prepared = prepare_for_crashes();
  lock(instance);
  for (;;) {
    pool->idle++;
    bool has_work = pool->tasks.count > 0 || await_work(pool);
    pool->idle--;
    if (!has_work) break;
    pool->taken++;
    run_task(instance, pop(&pool->tasks));
  }
  pool->threads--;
  free_if_finished(pool);
  stop_using(instance);
  stop_preparing_for_crashes(prepared);
  return 0;
}

static bool grow(Pool *pool) {
  bool grew = pool->threads < pool->most_threads && start_for(pool, work);
  pool->threads += grew;
  return grew;
}

// At each look, adds a thread for each that has spent the whole time in one call, but no more than calls are waiting.
static ThreadResult watch(void *data) {
  Pool *pool = data;
  Instance *instance = pool->instance;
  lock(instance);
  while (pool->tasks.count > 0) {
    size_t taken_before = pool->taken;
    unlock(instance);
    sleep_for(WATCH_MS);
    lock(instance);
    size_t moving = pool->taken - taken_before + pool->idle,
           stuck = pool->threads > moving ? pool->threads - moving : 0;
    for (size_t added = 0; added < stuck && added + pool->idle < pool->tasks.count && grow(pool);) added++;
  }
  pool->watched = false;
  free_if_finished(pool);
  stop_using(instance);
  return 0;
}

static bool enqueue(Pool *pool, Task *task) {
  bool short_of_threads = pool->tasks.count >= pool->idle;
  if (short_of_threads && pool->threads < EAGER_THREADS && grow(pool)) short_of_threads = false;
  if (pool->threads == 0) return false;
  push(&pool->tasks, task);
  if (pool->tasks.count > pool->spinning) wake_one(&pool->work);
  if (short_of_threads && !pool->watched && pool->most_threads > 1) pool->watched = start_for(pool, watch);
  return true;
}

static void free_task(Task *task) {
  for (uint32_t i = 0; i < task->pin_count; i++) unpin(task->pins[i]);
  free(task);
}

static napi_value submit(Call *call) {
  uint32_t count = 0;
  napi_get_array_length(call->env, call->args[5], &count);
  Task *task = must_allocate(sizeof *task + count * sizeof *task->pins);
  *task = (Task){.instance = call->instance, .id = number_arg(call, 1), .trampoline = address_arg(call, 2),
                 .frame = address_arg(call, 3), .name = address_arg(call, 4), .pinned = true, .pin_count = count};
  for (uint32_t i = 0; i < count; i++) {
    napi_value array;
    task->pinned &=
        napi_get_element(call->env, call->args[5], i, &array) == napi_ok && pin(call->env, array, &task->pins[i]);
  }
  lock(call->instance);
  bool queued = enqueue(address_arg(call, 0), task);
  unlock(call->instance);
  if (!queued) free_task(task);
  return make_number(call, queued);
}

void deliver_completion(Instance *instance, Task *task) {
  instance->shared->mailbox[0][0] = task->id;
  instance->shared->mailbox[0][1] = task->saved_errno;
  instance->shared->mailbox[1][0] = task->saved_last_error;
  instance->shared->caught = task->caught;
  call_javascript(instance, instance->on_completion, false);
  free_task(task);
}

static napi_value join(Call *call) {
  Instance *instance = call->instance;
  Task task = {.instance = instance, .trampoline = address_arg(call, 1), .frame = address_arg(call, 2),
               .name = (const char *)(instance->shared->current & ~LEAF), .joined = true, .pinned = true};
  lock(instance);
  bool queued = enqueue(address_arg(call, 0), &task);
  const bool was_joining = instance->joining, was_closed = instance->closed;
  instance->joining = true;
  while (queued && !task.done) {
    if (instance->requests.count > 0) serve_request(instance, true);
    else wait_on(&instance->changed, &instance->lock);
  }
  for (size_t left = instance->requests.count; left > 0 && instance->requests.count > 0; left--) {
    serve_request(instance, true);
  }
  instance->joining = was_joining && instance->closed == was_closed;
  if (instance->closed && !instance->joining) dismiss_requests(instance);
  unlock(instance);
  instance->shared->saved_errno = task.saved_errno;
  instance->shared->saved_last_error = task.saved_last_error;
  instance->shared->caught = task.caught;
  if (task.caught) instance->shared->status = STATUS_CAUGHT;
  __atomic_store_n(&instance->shared->current, 0, __ATOMIC_RELAXED);
  return make_number(call, queued);
}

static napi_value new_pool(Call *call) {
  Instance *instance = call->instance;
  Pool *pool = must_allocate(sizeof *pool);
  lock(instance);
  *pool = (Pool){.next = instance->pools, .instance = instance, .work = NEW_CONDITION,
                 .most_threads = number_arg(call, 0)};
  instance->pools = pool;
  unlock(instance);
  return make_number(call, (uintptr_t)pool);
}

static void close_one(Pool *pool) {
  pool->closing = true;
  wake_all(&pool->work);
  free_if_finished(pool);
}

static napi_value close_pool(Call *call) {
  lock(call->instance);
  close_one(address_arg(call, 0));
  unlock(call->instance);
  return NULL;
}

// Calls that have not started never will.
void close_pools(Instance *instance) {
  for (Pool *pool = instance->pools, *next; pool; pool = next) {
    next = pool->next;
    for (Task *task; (task = pop(&pool->tasks));) free_task(task);
    close_one(pool);
  }
}

const Export pool_exports[] = {
    {"newPool", new_pool}, {"closePool", close_pool}, {"submit", submit}, {"join", join}, {0}};
