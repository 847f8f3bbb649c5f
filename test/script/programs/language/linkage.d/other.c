#include "shared.h"
#include <stdio.h>
#include <string.h>

extern int larger(int, int);
static int private = 2;
int table[] = {10, 20, 30};
int other_private(void) { return private; }
int nickname(void) __attribute__((alias("other_private")));
int other_tally(void) { return tally(); }
int unprototyped(c, f) char c; float f; { return c + f * 2; }
struct span span_of(const char *text) { return (struct span){text, strlen(text)}; }
const char *greeting(void) { return "strong"; }

__attribute__((constructor(200))) static void sooner(void) { puts("constructor 200"); }
