// The one process that a script can see, and the signals that it sends itself.
#include "../internal.h"
#include <signal.h>
#include <unistd.h>

enum { PROCESS_ID = 1, PAGE_SIZE = 4096, MOST_DESCRIPTORS = 256, MOST_ENTROPY = 256 };

static struct sigaction actions[NSIG];

static bool is_signal(int number) { return number > 0 && number < NSIG; }

// Whether the script handles or ignores it.
static bool deliver(int number) {
  __sighandler_t handler = actions[number].sa_handler;
  if (handler == SIG_DFL || handler == SIG_IGN) return handler == SIG_IGN;
  if (actions[number].sa_flags & SA_RESETHAND) actions[number].sa_handler = SIG_DFL;
  handler(number);
  return true;
}

static int set_action(int number, const struct sigaction *action, struct sigaction *old) {
  if (!is_signal(number) || (action && (number == SIGKILL || number == SIGSTOP))) return fail(EINVAL);
  if (old) *old = actions[number];
  if (action) actions[number] = *action;
  __deliver_signal = deliver;
  return 0;
}

int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
  return set_action(number, action, old);
}

__sighandler_t signal(int number, __sighandler_t handler) {
  struct sigaction old;
  return set_action(number, &(struct sigaction){.sa_handler = handler}, &old) ? SIG_ERR : old.sa_handler;
}

int raise(int number) {
  if (!is_signal(number)) return number ? fail(EINVAL) : 0;
  // Nothing could continue a stopped script, so it goes straight on.
  bool is_harmless = (number >= SIGCHLD && number <= SIGURG) || number == SIGWINCH;
  if (!deliver(number) && !is_harmless) __system_abort(number, NULL);
  return 0;
}

int kill(pid_t process, int number) { return process == PROCESS_ID || !process ? raise(number) : fail(ESRCH); }

static sigset_t bit_of(int number) { return 1ul << (number - 1); }

int sigemptyset(sigset_t *set) { return *set = 0, 0; }
int sigfillset(sigset_t *set) { return *set = -1, 0; }
int sigaddset(sigset_t *set, int number) { return is_signal(number) ? (*set |= bit_of(number), 0) : fail(EINVAL); }
int sigdelset(sigset_t *set, int number) { return is_signal(number) ? (*set &= ~bit_of(number), 0) : fail(EINVAL); }
int sigismember(const sigset_t *set, int number) {
  return is_signal(number) ? !!(*set & bit_of(number)) : fail(EINVAL);
}

pid_t getpid(void) { return PROCESS_ID; }
int getpagesize(void) { return PAGE_SIZE; }
unsigned sleep(unsigned seconds) { return __system_sleep(seconds), 0; }
int usleep(useconds_t microseconds) { return __system_sleep(microseconds / 1e6), 0; }

int getentropy(void *bytes, size_t size) {
  if (size > MOST_ENTROPY) return fail(EIO);
  return checked(__system_random(bytes, size)) < 0 ? -1 : 0;
}

long sysconf(int name) {
  switch (name) {
  case _SC_CLK_TCK: return 100;
  case _SC_OPEN_MAX: return MOST_DESCRIPTORS;
  case _SC_PAGESIZE: return PAGE_SIZE;
  case _SC_NPROCESSORS_CONF:
  case _SC_NPROCESSORS_ONLN: return 1;
  default: return fail(EINVAL);
  }
}
