#pragma once
#include "../system.h"

bool loaded_before_kernel(const void *address);
void unshadow(void *handle);
// What the library or executable that holds the address itself exports under this name, or NULL.
void *find_beside(const void *address, const char *name);
