// What the compiler's own <limits.h> leaves to the library.
#ifndef _LIMITS_H
#define _LIMITS_H

#define MB_LEN_MAX 16
#define SSIZE_MAX __LONG_MAX__
#define PATH_MAX 4096
#define NAME_MAX 255
#define LINE_MAX 2048
#define PIPE_BUF 4096

#endif
