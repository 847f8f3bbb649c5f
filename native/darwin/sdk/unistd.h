#pragma once
#include <stddef.h>

#define STDERR_FILENO 2

long write(int file, const void *bytes, size_t size);
int usleep(unsigned microseconds);
