#pragma once
#include <stddef.h>
#include <time.h>

// Each starts with a signature. The ones below mean "not used yet", where Linux has zero.
typedef struct { long signature, rest[7]; } pthread_attr_t;
typedef struct { long signature, rest[7]; } pthread_mutex_t;
typedef struct { long signature, rest[5]; } pthread_cond_t;
typedef struct { long signature, rest[1]; } pthread_once_t;
typedef struct Thread *pthread_t;

#define PTHREAD_MUTEX_INITIALIZER {0x32AAABA7}
#define PTHREAD_COND_INITIALIZER {0x3CB0B1BB}
#define PTHREAD_ONCE_INIT {0x30B1BCBA}
#define PTHREAD_CREATE_DETACHED 2

int pthread_attr_init(pthread_attr_t *attributes);
int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size);
int pthread_attr_setdetachstate(pthread_attr_t *attributes, int state);
int pthread_attr_destroy(pthread_attr_t *attributes);
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *data);
int pthread_once(pthread_once_t *once, void (*body)(void));

int pthread_mutex_lock(pthread_mutex_t *mutex);
int pthread_mutex_trylock(pthread_mutex_t *mutex);
int pthread_mutex_unlock(pthread_mutex_t *mutex);

int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex);
int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *until);
int pthread_cond_signal(pthread_cond_t *condition);
int pthread_cond_broadcast(pthread_cond_t *condition);
int pthread_cond_destroy(pthread_cond_t *condition);

pthread_t pthread_self(void);
void *pthread_get_stackaddr_np(pthread_t thread);
size_t pthread_get_stacksize_np(pthread_t thread);
void pthread_jit_write_protect_np(int executable);
