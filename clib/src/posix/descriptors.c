// Files by descriptor.
#include "../internal.h"
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <unistd.h>

long __write(int descriptor, const void *bytes, size_t size, long offset) {
  size_t done = 0;
  do {
    int count =
        __system_write(descriptor, (const char *)bytes + done, size - done, offset < 0 ? -1 : offset + (long)done);
    if (count == -EPIPE && !(__deliver_signal && __deliver_signal(SIGPIPE))) __system_abort(SIGPIPE, NULL);
    if (checked(count) <= 0) return done ? (long)done : -(count < 0);
    done += count;
  } while (done < size);
  return done;
}

long __seek(int descriptor, long offset, int whence) {
  long position;
  return checked(__system_seek(descriptor, offset, whence, &position)) ? -1 : position;
}

// The host reads only so much at once, and programs expect all that a file has.
static long read_at(int descriptor, char *bytes, size_t size, long offset) {
  enum { PIECE = 1 << 24 };
  for (size_t done = 0;;) {
    int count = __system_read(descriptor, bytes + done, size - done, offset < 0 ? -1 : offset + (long)done);
    if (count < 0) return done ? (long)done : checked(count);
    done += count;
    if (count < PIECE || done == size) return done;
  }
}

int open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
  va_end(rest);
  return checked(__system_open(path, flags, mode));
}

int creat(const char *path, mode_t mode) { return checked(__system_open(path, O_WRONLY | O_CREAT | O_TRUNC, mode)); }
int close(int descriptor) { return checked(__system_close(descriptor)); }
int dup(int descriptor) { return checked(__system_duplicate(descriptor, 0, false)); }
int dup2(int descriptor, int target) { return checked(__system_duplicate(descriptor, target, true)); }
ssize_t read(int descriptor, void *bytes, size_t size) { return read_at(descriptor, bytes, size, -1); }
ssize_t write(int descriptor, const void *bytes, size_t size) { return __write(descriptor, bytes, size, -1); }
off_t lseek(int descriptor, off_t offset, int whence) { return __seek(descriptor, offset, whence); }
int fsync(int descriptor) { return checked(__system_sync(descriptor)); }
int fdatasync(int descriptor) { return checked(__system_sync(descriptor)); }
int ftruncate(int descriptor, off_t size) { return checked(__system_truncate(descriptor, size)); }
int fstat(int descriptor, struct stat *status) { return checked(__system_status(descriptor, NULL, true, status)); }

ssize_t pread(int descriptor, void *bytes, size_t size, off_t offset) {
  return offset < 0 ? fail(EINVAL) : read_at(descriptor, bytes, size, offset);
}

ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset) {
  return offset < 0 ? fail(EINVAL) : __write(descriptor, bytes, size, offset);
}

int isatty(int descriptor) {
  int flags = checked(__system_flags(descriptor));
  if (flags < 0) return 0;
  if (!(flags & SYSTEM_TERMINAL)) errno = ENOTTY;
  return (flags & SYSTEM_TERMINAL) != 0;
}

// Nothing is ever executed, so FD_CLOEXEC means nothing. The other flags cannot be changed.
int fcntl(int descriptor, int command, ...) {
  int flags = checked(__system_flags(descriptor));
  if (flags < 0) return -1;
  if (command == F_GETFL) return flags & (SYSTEM_TERMINAL - 1);
  if (command == F_GETFD || command == F_SETFD) return 0;
  if (command != F_DUPFD && command != F_SETFL) return fail(EINVAL);
  va_list rest;
  va_start(rest, command);
  int argument = va_arg(rest, int);
  va_end(rest);
  if (command == F_DUPFD) return checked(__system_duplicate(descriptor, argument, false));
  return (argument ^ flags) & (O_APPEND | O_NONBLOCK) ? fail(EINVAL) : 0;
}
