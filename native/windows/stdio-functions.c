// The UCRT exports neither printf nor scanf nor their kin. Its headers define them over a few common functions, so
// each program has its own copies, and these are the kernel's.
#include "stdio-functions.h"
#include <stdio.h>
#include <string.h>
#include <wchar.h>

#define FUNCTION(name) {#name, (void *)name}
#define PAIR(name) FUNCTION(name), {"v" #name, (void *)v##name}

static const struct {
  const char *name;
  void *address;
} functions[] = {
    PAIR(printf),  PAIR(fprintf),  PAIR(sprintf),  PAIR(snprintf), PAIR(scanf),   PAIR(fscanf),  PAIR(sscanf),
    PAIR(wprintf), PAIR(fwprintf), PAIR(swprintf), PAIR(wscanf),   PAIR(fwscanf), PAIR(swscanf),
};

void *find_stdio_function(const char *name) {
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
    if (strcmp(name, functions[i].name) == 0) return functions[i].address;
  }
  return NULL;
}
