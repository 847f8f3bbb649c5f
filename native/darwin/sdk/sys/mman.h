#pragma once
#include <stddef.h>

#define PROT_READ 0x1
#define PROT_WRITE 0x2
#define PROT_EXEC 0x4
#define MAP_SHARED 0x1
#define MAP_PRIVATE 0x2
#define MAP_JIT 0x800
#define MAP_ANON 0x1000
#define MAP_FAILED ((void *)-1)

void *mmap(void *hint, size_t size, int access, int kind, int file, long long offset);
int mprotect(void *memory, size_t size, int access);
int munmap(void *memory, size_t size);
