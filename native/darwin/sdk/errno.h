#pragma once

int *__error(void);
#define errno (*__error())
#define ENOENT 2
#define ETIMEDOUT 60
