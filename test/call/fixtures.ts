// C that calls back: at once, later, and from threads.
import { compileLibrary } from '../support/native.js';

export const CALLERS = compileLibrary(`
  #include <errno.h>
  #include <pthread.h>
  #include <stdarg.h>
  #include <stdio.h>
  #include <stdlib.h>
  #include <string.h>
  #include <unistd.h>

  typedef int (*Step)(int);
  int last;
  int apply(Step f, int x) { return last = f(x); }
  int sum(Step f, int n) { int total = 0; for (int i = 0; i < n; i++) total += f(i); return last = total; }
  int keeps_errno(Step f) { errno = 77; f(0); return errno; }

  static Step stored;
  void store(Step f) { stored = f; }
  Step fetch(void) { return stored; }
  int fire(int x) { return stored ? last = stored(x) : x; }
  void *fire_with(char *bytes) { fire(0); return bytes + 1; }
  const char *fire_around(const char *text, int depth) { fire(depth); return text; }
  const char *nest(const char *text, Step f, int depth) { f(depth); return text; }

  typedef struct { int bias; Step step; } Table;
  int through(Table *table, int x) { return table->step(x) + table->bias; }
  static int triple(int x) { return 3 * x; }
  int offer(int (*f)(Step, int)) { return f(triple, 5); }
  int ask(Step (*f)(void)) { return f()(7); }
  int join_texts(const char *(*f)(int), char *out) { const char *a = f(0), *b = f(1); return sprintf(out, "%s%s", a, b); }

  int log_list(int (*f)(const char *, va_list), const char *format, ...) {
    va_list list;
    va_start(list, format);
    int result = f(format, list);
    va_end(list);
    return result;
  }
  int log_tail(int (*f)(const char *, ...)) { return f("%d %s %g", 1, "two", 3.5); }

  typedef struct { Step f; int first, count, wrong; pthread_t thread; } Job;
  static void *work(void *data) {
    Job *job = data;
    for (int i = job->first; i < job->first + job->count; i++) job->wrong += job->f(i) != 2 * i + 1;
    return 0;
  }
  static Job jobs[16];
  static int job_count;
  void start(Step f, int threads, int count) {
    for (job_count = 0; job_count < threads; job_count++) {
      jobs[job_count] = (Job){f, job_count * count, count};
      pthread_create(&jobs[job_count].thread, 0, work, &jobs[job_count]);
    }
  }
  int finish(void) {
    int wrong = 0;
    while (job_count > 0) pthread_join(jobs[--job_count].thread, 0), wrong += jobs[job_count].wrong;
    return wrong;
  }
  int run_threads(Step f, int threads, int count) { start(f, threads, count); errno = 5; return finish(); }

  static void *shout(void *f) {
    char line[20];
    for (int i = 0; i < 100; i++) sprintf(line, "line %d", i), ((void (*)(int, char *))f)(i, i % 10 ? line : 0);
    memset(line, '!', 19);
    return 0;
  }
  void shout_and_join(void *f) { pthread_t thread; pthread_create(&thread, 0, shout, f); pthread_join(thread, 0); }

  static volatile int stopping;
  static pthread_t nagger;
  static void *nag(void *f) { while (!stopping) ((Step)f)(1), usleep(50); return 0; }
  void nag_for_ever(Step f) { pthread_t thread; pthread_create(&thread, 0, nag, f); pthread_detach(thread); }
  static void stop_nagging(void) { stopping = 1; pthread_join(nagger, 0); fire(1); }
  void nag_until_exit(Step f) { store(f); pthread_create(&nagger, 0, nag, f); atexit(stop_nagging); }

  static __thread int local;
  int append(int digit, int microseconds) { usleep(microseconds); return local = local * 10 + digit; }
  int fail_with(int code, int microseconds) { usleep(microseconds); errno = code; return -1; }
  int slow_fill(unsigned char *bytes, size_t size, int microseconds) {
    usleep(microseconds);
    memset(bytes, 7, size);
    return bytes[size - 1];
  }
  const char *slow_same(const char *text, int microseconds) { usleep(microseconds); return text; }
  static pthread_mutex_t counting = PTHREAD_MUTEX_INITIALIZER;
  static pthread_cond_t added = PTHREAD_COND_INITIALIZER;
  static int tokens;
  int take_token(char *got) {
    pthread_mutex_lock(&counting);
    while (tokens == 0) pthread_cond_wait(&added, &counting);
    tokens--;
    pthread_mutex_unlock(&counting);
    return *got = 1;
  }
  int add_tokens(int count) {
    pthread_mutex_lock(&counting);
    tokens += count;
    pthread_cond_broadcast(&added);
    pthread_mutex_unlock(&counting);
    return count;
  }
  int deep(void) { volatile char room[4 << 20]; memset((char *)room, 1, sizeof room); return room[0] + room[sizeof room - 1]; }
`);

/** The start of a child program, which binds what most of them need. */
export const PRELUDE = `
  const lib = load(${JSON.stringify(CALLERS)});
  const STEP = '(int) -> int';
  const { apply, store, fire, start, finish } = lib.bind({
    apply: '((int) -> int, int) -> int',
    store: '((int) -> int) -> void',
    fire: STEP,
    start: '((int) -> int, int, int) -> void',
    finish: '() -> int',
  });
  const sleep = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
`;
