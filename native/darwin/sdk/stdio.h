#pragma once

typedef struct File FILE;
extern FILE *__stderrp;
#define stderr __stderrp

int fflush(FILE *stream);
int fprintf(FILE *stream, const char *format, ...);
