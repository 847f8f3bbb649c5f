#pragma once
#include "../system.h"

bool loaded_before_kernel(const void *address);
void unshadow(void *handle);
