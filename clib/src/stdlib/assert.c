#include "../internal.h"
#include <assert.h>
#include <signal.h>

// The message goes to the host, which has it whether or not it granted a standard error. It is made without printf,
// which a script need not otherwise link.
void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) {
  char number[12] = {0}, *digits = number + 11;
  do *--digits = '0' + line % 10;
  while (line /= 10);
  const char *parts[] = {file, ":", digits, ": ", function, ": Assertion `", condition, "' failed."};
  char message[1024];
  size_t length = 0;
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
    for (const char *at = parts[i]; *at && length < sizeof message - 1; at++) message[length++] = *at;
  }
  message[length] = 0;
  if (__deliver_signal) __deliver_signal(SIGABRT);
  __system_abort(SIGABRT, message);
}
