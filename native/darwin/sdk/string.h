#pragma once
#include <stddef.h>

void *memchr(const void *memory, int byte, size_t size);
int memcmp(const void *one, const void *other, size_t size);
void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *memory, int byte, size_t size);
char *strcpy(char *to, const char *from);
char *strdup(const char *text);
char *strstr(const char *text, const char *part);
size_t strlen(const char *text);
size_t strnlen(const char *text, size_t most);
