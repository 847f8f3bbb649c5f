#pragma once
#include "../system.h"

bool loaded_before_kernel(const void *address);
void unshadow(void *handle);
// What the library or executable that holds the address itself exports under this name, or NULL.
void *find_beside(const void *address, const char *name);
bool in_executable(const void *address);
// What a library must call in place of the function of this name, or NULL.
void *exception_stand_in(const char *name);
