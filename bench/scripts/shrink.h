// What each program divides its work by, for a quick run.
#ifndef SHRINK
#define SHRINK 1
#endif
