#pragma once

typedef struct File FILE;
extern FILE *__stderrp;
#define stderr __stderrp

int fprintf(FILE *stream, const char *format, ...);
