// Threads that are started and joined, with locks, keys and atomics.
#include <stdatomic.h>
#include <stdio.h>
#include <threads.h>

static mtx_t lock;
static tss_t key;
static once_flag once = ONCE_FLAG_INIT;
static atomic_int destroyed;
static int total;

static void announce(void) { puts("once"); }
static void destroy(void *value) { atomic_fetch_add(&destroyed, *(int *)value); }
static int try_lock(void *mutex) { return mtx_trylock(mutex) == thrd_busy; }

static int work(void *argument) {
  call_once(&once, announce);
  if (tss_get(key)) return -1;
  tss_set(key, argument);
  mtx_lock(&lock), mtx_lock(&lock);
  total += *(int *)argument;
  mtx_unlock(&lock), mtx_unlock(&lock);
  if (*(int *)argument & 1) thrd_exit(100);
  return *(int *)tss_get(key);
}

int main(void) {
  int shares[] = {1, 2, 3, 4}, result;
  thrd_t threads[4];
  mtx_init(&lock, mtx_timed | mtx_recursive);
  tss_create(&key, destroy);
  tss_set(key, &total);
  for (int at = 0; at < 4; at++) thrd_create(&threads[at], work, &shares[at]);
  for (int at = 0; at < 4; at++) {
    int is_self = thrd_equal(threads[at], thrd_current());
    thrd_join(threads[at], &result);
    printf("%d %d\n", is_self, result);
  }
  printf("%d %d %d\n", total, destroyed, tss_get(key) == &total);
  mtx_lock(&lock);
  thrd_create(threads, try_lock, &lock);
  thrd_join(threads[0], &result);
  cnd_t never;
  cnd_init(&never);
  printf("%d %d\n", result, cnd_timedwait(&never, &lock, &(struct timespec){1, 0}) == thrd_timedout);
}
