/** The C that is built with a script when the system's compiler runs it. */

import { pointerTo } from '../../c/basic-types.js';
import { spell } from '../../c/print.js';
import type { Routine } from '../../c/symbols.js';

/** So that `exit` ends a run, and not the host. */
export const RENAMED = { exit: 'ferrule_exit', atexit: 'ferrule_atexit' } as const;

/** `ferrule_run` is not null while only the script's own frames lie above the start of a run. */
export function runtimeText(natives: number): string {
  return `#undef exit
#undef atexit
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

void *ferrule_natives[${natives + 1}];
void *ferrule_run;
static int status;
static struct handler { void (*run)(void); struct handler *next; } *handlers;

void ferrule_link(int index, void *code) { ferrule_natives[index] = code; }
void ferrule_flush(void) { fflush(stdout); }

int ferrule_atexit(void (*run)(void)) {
  struct handler *added = malloc(sizeof *added);
  if (!added) return -1;
  added->run = run;
  added->next = handlers;
  handlers = added;
  return 0;
}

void ferrule_exit(int given) {
  while (handlers) {
    struct handler first = *handlers;
    free(handlers);
    handlers = first.next;
    first.run();
  }
  if (!ferrule_run) exit(given);
  fflush(NULL);
  status = given;
  longjmp(*(jmp_buf *)ferrule_run, 1);
}

int ferrule_start(int (*start)(int, char **, char **), int count, char **words) {
#ifdef _WIN32
  char **variables = _environ;
#else
  extern char **environ;
  char **variables = environ;
#endif
  void *outer = ferrule_run;
  jmp_buf here;
  ferrule_run = &here;
  if (!setjmp(here)) ferrule_exit(start(count, words, variables));
  ferrule_run = outer;
  return status;
}
`;
}

/** For the command, whose process is the program's. Node ignores SIGPIPE, and catches the others. */
export const PROCESS_TEXT = `#include <signal.h>
#include <stdlib.h>

void ferrule_become(int (*start)(int, char **, char **), int count, char **words) {
#ifdef _WIN32
  exit(start(count, words, _environ));
#else
  extern char **environ;
  static const int signals[] = { SIGPIPE, SIGINT, SIGTERM, SIGSEGV, SIGXFSZ };
  for (unsigned i = 0; i < sizeof signals / sizeof *signals; i++) signal(signals[i], SIG_DFL);
  exit(start(count, words, environ));
#endif
}
`;

/** Defines a function that the script only declares, to call whatever the host links in at `index`. */
export function forwarderText({ name, type }: Routine, index: number): string {
  const names = type.parameters.map((_, place) => `ferrule_${place}`);
  const parameters = type.parameters.map((parameter, place) => spell(parameter.type, names[place]));
  const call = `((${spell(pointerTo(type))})ferrule_natives[${index}])(${names.join(', ')})`;
  const isVoid = type.result.kind === 'void';
  // The parentheses keep a macro of the same name from expanding.
  return `${spell(type.result, `(${name.text})(${parameters.join(', ') || 'void'})`)} {
  extern void *ferrule_natives[], *ferrule_run;
  void *ferrule_outer = ferrule_run;
  ferrule_run = 0;
  ${isVoid ? call : `${spell(type.result, 'ferrule_result')} = ${call}`};
  ferrule_run = ferrule_outer;
  ${isVoid ? '' : 'return ferrule_result;'}
}
`;
}
