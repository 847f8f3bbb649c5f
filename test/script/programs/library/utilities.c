// The heap, sorting, random numbers, the environment, options, signals and the order of things at exit.
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <getopt.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef ROUNDS
#define ROUNDS 20000
#endif

// Each block is filled with its own byte, so that one that overlaps another is found.
static void heap(void) {
  static struct {
    unsigned char *bytes;
    size_t size;
  } blocks[500];
  long faults = 0;
  for (int round = 0; round < ROUNDS; round++) {
    int index = rand() % 500, action = rand() % 5;
    size_t size = 1 + rand() % (round % 200 == 0 ? 200000 : round % 5 == 0 ? 3000 : 100), kept = blocks[index].size;
    unsigned char *bytes = blocks[index].bytes;
    for (size_t i = 0; i < kept; i++) faults += bytes[i] != (unsigned char)index;
    if (action == 0) {
      bytes = realloc(bytes, size);
      for (size_t i = 0; i < kept && i < size; i++) faults += bytes[i] != (unsigned char)index;
    } else {
      free(bytes);
      size_t alignment = action == 1 ? 32 << rand() % 7 : 16;
      bytes = action == 1 ? aligned_alloc(alignment, size) : action == 2 ? calloc(size, 1) : malloc(size);
      for (size_t i = 0; action == 2 && i < size; i++) faults += bytes[i] != 0;
      faults += (uintptr_t)bytes % alignment != 0;
    }
    blocks[index].bytes = memset(bytes, index, size);
    blocks[index].size = size;
  }
  volatile size_t huge = SIZE_MAX / 2;
  void *result;
  printf("%ld faults; %d %d %d", faults, !malloc(huge), !calloc(huge, 4), !realloc(blocks[0].bytes, huge));
  printf(" %d", errno == ENOMEM);
  printf(" %d\n", posix_memalign(&result, 24, 1) == EINVAL);
}

static int by_first_byte(const void *a, const void *b) {
  return *(const unsigned char *)a % 16 - *(const unsigned char *)b % 16;
}
static int by_sign(const void *a, const void *b, void *sign) {
  return (*(const int *)a - *(const int *)b) * *(int *)sign;
}

static void sorting(void) {
  static unsigned char bytes[40 * 300];
  for (size_t size = 1; size <= 40; size += size < 16 ? size : 12) {
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = rand();
    qsort(bytes, 300 - size, size, by_first_byte);
    unsigned long digest = 0;
    for (size_t i = 0; i < size * (300 - size); i += size) digest = digest * 31 + bytes[i] % 16;
    for (size_t i = 0; i < size * 300; i++) digest += bytes[i] * (i % size);
    printf("%lx %d ", digest, *(unsigned char *)bsearch("\7", bytes, 300 - size, size, by_first_byte) % 16);
  }
  int numbers[] = {3, 1, 2};
  qsort_r(numbers, 3, sizeof *numbers, by_sign, &(int){-1});
  printf("%d%d%d %d\n", numbers[0], numbers[1], numbers[2], !bsearch("", bytes, 0, 1, by_first_byte));
}

static void randomness(void) {
  for (unsigned i = 0, seed = 0; i < 4; i++, seed = seed * 77777 + 3000000001u) {
    srand(seed);
    srand48(seed);
    printf("%d ", rand());
    printf("%ld %d ", random(), rand_r(&seed));
    printf("%a ", drand48());
    printf("%ld ", lrand48());
    printf("%ld\n", mrand48());
  }
}

static void environment(void) {
  static char entry[] = "SECOND=2";
  printf("%d %d ", setenv("FIRST", "1", 0), setenv("A=B", "", 1));
  setenv("FIRST", "ignored", 0);
  putenv(entry);
  entry[7] = '3';
  printf("%s %s %d ", getenv("FIRST"), getenv("SECOND"), !getenv("FIRS"));
  unsetenv("FIRST");
  printf("%d ", !getenv("FIRST"));
  clearenv();
  setenv("ONLY", "x", 1);
  extern char **environ;
  printf("%s %d\n", environ[0], !environ[1]);
}

static void options(const char *letters, const char *line) {
  static int flag;
  static const struct option longs[] = {{"size", 1, NULL, 's'}, {"silent", 0, &flag, 9}, {"colour", 2, NULL, 'k'}, {0}};
  char *arguments[24] = {"program"}, *words = strdup(line);
  int count = 1;
  for (char *word = strtok(words, " "); word; word = strtok(NULL, " ")) arguments[count++] = word;
  optind = opterr = 0;
  for (int option; (option = getopt_long(count, arguments, letters, longs, NULL)) != -1;) {
    printf("%d:%s:%d:%d ", option, optarg ? optarg : "", option == '?' || option == ':' ? optopt : flag, optind);
  }
  for (int i = 1; i < count; i++) printf("%s%s ", i == optind ? "| " : "", arguments[i]);
  puts("");
  free(words);
}

static jmp_buf escape;
static void on_signal(int number) { printf("signal %d\n", number); }
static void on_abort(int number) { longjmp(escape, number); }
static void late(void) { puts("added during exit"); }
static void first(void) { puts("first added"); }
static void second(void) { puts("second added"), atexit(late); }
__attribute__((destructor)) static void destroy(void) { puts("destructor"); }

int main(void) {
  printf("%d %d %ld\n", rand(), div(-7, 2).rem, labs(-3));
  heap();
  sorting();
  randomness();
  environment();
  const char *orders[] = {"ab:c::", ":ab:c::", "+ab:", "-ab:"};
  for (int i = 0; i < 4; i++) {
    options(orders[i], "-ab1 x -b 2 y - -c -cq -z --si --siz=3 --size 4 --sil --colour --no w -- -a v");
    options(orders[i], "x --silent=1 -ab");
  }
  for (int number = -1; number < 41; number++) printf("%s;", strerror(number));
  signal(SIGINT, on_signal);
  signal(SIGTERM, SIG_IGN);
  printf("\n%d\n", raise(SIGINT) + raise(SIGTERM) + raise(SIGCHLD));
  printf("%d %d\n", signal(SIGINT, SIG_DFL) == on_signal, signal(SIGKILL, on_signal) == SIG_ERR);
  signal(SIGABRT, on_abort);
  if (!setjmp(escape)) assert(!"reached");
  atexit(first);
  atexit(second);
  exit(256 + 7);
}
