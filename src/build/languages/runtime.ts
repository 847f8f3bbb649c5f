/** What the rows of languages with a runtime share. */

/** A runtime's threads and exit handlers outlive `close()`, so its code must too. */
export const STAY_LOADED = '-Wl,-z,nodelete';

/**
 * C source that runs `statements` when the library is loaded. Runtimes take over signals as they start, as if the
 * process were theirs. Node needs its own handlers, for WebAssembly, child processes and `process.on`, so they are put back.
 */
export function startOnLoad(declarations: string, statements: string): string {
  return `#include <signal.h>
#include <stdlib.h>
${declarations}
__attribute__((constructor)) static void start_runtime(void) {
  static const int signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGILL, SIGABRT, SIGBUS, SIGFPE,
                                SIGUSR1, SIGSEGV, SIGUSR2, SIGPIPE, SIGTERM, SIGCHLD};
  enum { COUNT = sizeof signals / sizeof *signals };
  struct sigaction handlers[COUNT];
  for (int i = 0; i < COUNT; i++) sigaction(signals[i], 0, &handlers[i]);
  ${statements}
  for (int i = 0; i < COUNT; i++) sigaction(signals[i], &handlers[i], 0);
}
`;
}
