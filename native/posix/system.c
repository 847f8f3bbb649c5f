// Threads, time and the heap, as POSIX has them.
#include "../system.h"
#include <errno.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

bool start_thread(ThreadResult (*body)(void *), void *data, size_t stack_size) {
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_size);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  bool started = pthread_create(&thread, &attributes, body, data) == 0;
  pthread_attr_destroy(&attributes);
  return started;
}

bool wait_at_most(Condition *condition, Mutex *mutex, unsigned milliseconds) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  uint64_t nanoseconds = until.tv_nsec + milliseconds * 1000000ull;
  until = (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
  return pthread_cond_timedwait(condition, mutex, &until) != ETIMEDOUT;
}

void sleep_for(unsigned milliseconds) { usleep(milliseconds * 1000); }

uint64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000ull + time.tv_nsec;
}

void *allocate_aligned(size_t size, size_t align) {
  void *memory;
  return posix_memalign(&memory, align, size) == 0 ? memory : NULL;
}

void release_aligned(void *memory) { free(memory); }
