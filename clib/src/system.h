// What the library asks of the host: src/script/system/ has the other side. Saved modules depend on these.
// A call that fails returns minus an errno. Flags and error numbers have Linux's values.
#ifndef _SYSTEM_H
#define _SYSTEM_H
#include <stddef.h>

// More heap, zeroed and aligned to 16, or null. It need not adjoin the last.
void *__system_grow(size_t bytes);
void __system_asm(const char *text, int outputs, int inputs, long long *values);

_Noreturn void __system_exit(int status);
// Ends the program as a signal would. The reason may be null.
_Noreturn void __system_abort(int signal, const char *reason);

// Nanoseconds. Clock 0 counts from 1970, 1 never goes back, and 2 is processor time.
int __system_clock(int clock, long long *nanoseconds);
void __system_sleep(double seconds);
int __system_random(void *buffer, size_t size);
// The size of all "NAME=value" with their terminators. They are stored if they fit.
int __system_environment(char *buffer, size_t size);

// What Unicode says of a character. These never fail.
enum { SYSTEM_LETTER = 1, SYSTEM_LOWER = 2, SYSTEM_UPPER = 4, SYSTEM_PRINTABLE = 8, SYSTEM_BLANK = 16 };
int __system_character_class(unsigned code);
unsigned __system_change_case(unsigned code, int to_upper);

int __system_open(const char *path, int flags, int mode);
int __system_close(int descriptor);
// To exactly `target`, or else to the lowest free descriptor from there on.
int __system_duplicate(int descriptor, int target, int exactly);
// A negative offset stands for the descriptor's own, which then moves. A write is short only if an error follows.
int __system_read(int descriptor, void *buffer, size_t size, long offset);
int __system_write(int descriptor, const void *buffer, size_t size, long offset);
int __system_seek(int descriptor, long offset, int whence, long *position);
int __system_truncate(int descriptor, long size);
int __system_sync(int descriptor);

// The flags that it was opened with, and these.
enum { SYSTEM_TERMINAL = 1 << 24, SYSTEM_WANTS_LINES = 1 << 25 };
int __system_flags(int descriptor);

// Of the path, or of the descriptor if the path is null. It fills a struct stat.
int __system_status(int descriptor, const char *path, int follow, void *status);
int __system_access(const char *path, int mode);
int __system_rename(const char *from, const char *to);
int __system_remove(const char *path, int is_folder);
int __system_make_folder(const char *path, int mode);
int __system_change_folder(const char *path);
int __system_change_mode(const char *path, int mode);
// These store text with a terminator, and return its length.
int __system_real_path(const char *path, char *buffer, size_t size);
int __system_read_link(const char *path, char *buffer, size_t size);
// Fills a struct dirent and returns 1, or returns 0 at the end. Seeking to 0 starts again.
int __system_next_entry(int descriptor, void *entry);

#endif
