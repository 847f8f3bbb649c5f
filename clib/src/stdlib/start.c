// Only a program with a main links this.
#include "../internal.h"
#include <stdlib.h>

int main(int, char **, char **);

void __start(int count, char **arguments) { exit(main(count, arguments, __environment())); }
