// The classes of single bytes. In UTF-8, only those of ASCII are characters.
#include <ctype.h>

static inline int between(int c, int first, int last) { return (unsigned)c - first <= (unsigned)(last - first); }

int isalpha(int c) { return between(c | 32, 'a', 'z'); }
int isdigit(int c) { return between(c, '0', '9'); }
int isalnum(int c) { return between(c | 32, 'a', 'z') | between(c, '0', '9'); }
int isxdigit(int c) { return between(c | 32, 'a', 'f') | between(c, '0', '9'); }
int islower(int c) { return between(c, 'a', 'z'); }
int isupper(int c) { return between(c, 'A', 'Z'); }
int isblank(int c) { return (c == ' ') | (c == '\t'); }
int isspace(int c) { return (c == ' ') | between(c, '\t', '\r'); }
int iscntrl(int c) { return between(c, 0, 31) | (c == 127); }
int isprint(int c) { return between(c, ' ', '~'); }
int isgraph(int c) { return between(c, '!', '~'); }
int ispunct(int c) { return isgraph(c) & !isalnum(c); }
int isascii(int c) { return between(c, 0, 127); }
int toascii(int c) { return c & 127; }
int tolower(int c) { return c + (between(c, 'A', 'Z') << 5); }
int toupper(int c) { return c - (between(c, 'a', 'z') << 5); }
