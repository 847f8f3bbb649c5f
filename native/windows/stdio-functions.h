#pragma once

// One of the printf and scanf families, or NULL.
void *find_stdio_function(const char *name);
