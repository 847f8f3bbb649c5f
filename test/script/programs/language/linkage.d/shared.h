inline int larger(int a, int b) { return a > b ? a : b; }
static inline int tally(void) { static int count; return ++count; }
struct span { const char *text; long length; };
extern int table[];
