#pragma once
#include <stddef.h>

#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGFPE 8
#define SIGBUS 10
#define SIGSEGV 11
#define SA_ONSTACK 0x1
#define SA_SIGINFO 0x40
#define SS_DISABLE 0x4

typedef struct SignalInfo siginfo_t;

struct sigaction {
  void (*sa_sigaction)(int number, siginfo_t *info, void *context);
  unsigned sa_mask;
  int sa_flags;
};

// Linux has the last two the other way round.
typedef struct {
  void *ss_sp;
  size_t ss_size;
  int ss_flags;
} stack_t;

int sigaction(int number, const struct sigaction *action, struct sigaction *previous);
int sigaltstack(const stack_t *stack, stack_t *previous);
int raise(int number);
