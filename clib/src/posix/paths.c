// Files by name.
#include "../internal.h"
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RANDOM_LETTERS = 6, ATTEMPTS = 100 };

static int status_of(const char *path, bool follow, struct stat *status) {
  return path ? checked(__system_status(-1, path, follow, status)) : fail(EFAULT);
}

int stat(const char *path, struct stat *status) { return status_of(path, true, status); }
int lstat(const char *path, struct stat *status) { return status_of(path, false, status); }
int access(const char *path, int mode) { return checked(__system_access(path, mode)); }
int mkdir(const char *path, mode_t mode) { return checked(__system_make_folder(path, mode)); }
int chmod(const char *path, mode_t mode) { return checked(__system_change_mode(path, mode)); }
int chdir(const char *path) { return checked(__system_change_folder(path)); }
int unlink(const char *path) { return checked(__system_remove(path, false)); }
int rmdir(const char *path) { return checked(__system_remove(path, true)); }
int rename(const char *from, const char *to) { return checked(__system_rename(from, to)); }

int remove(const char *path) {
  int result = __system_remove(path, false);
  return checked(result == -EISDIR ? __system_remove(path, true) : result);
}

int truncate(const char *path, off_t size) {
  int descriptor = checked(__system_open(path, O_WRONLY, 0));
  if (descriptor < 0) return -1;
  int result = __system_truncate(descriptor, size);
  __system_close(descriptor);
  return checked(result);
}

ssize_t readlink(const char *path, char *buffer, size_t size) {
  char target[PATH_MAX];
  int length = checked(__system_read_link(path, target, sizeof target));
  if (length < 0) return -1;
  memcpy(buffer, target, smaller(size, length));
  return smaller(size, length);
}

static char *resolve(const char *path, char *given, size_t size) {
  char *buffer = given ? given : malloc(size);
  if (!buffer || checked(__system_real_path(path, buffer, size)) >= 0) return buffer;
  if (!given) free(buffer);
  return NULL;
}

char *realpath(const char *path, char *buffer) { return resolve(path, buffer, PATH_MAX); }

char *getcwd(char *buffer, size_t size) {
  return buffer && !size ? fail_with_null(EINVAL) : resolve(".", buffer, size ? size : PATH_MAX);
}

void __invent_name(char *letters) {
  __system_random(letters, RANDOM_LETTERS);
  for (int i = 0; i < RANDOM_LETTERS; i++) letters[i] = "abcdefghijklmnopqrstuvwxyz012345"[letters[i] & 31];
}

static int create_unique(char *pattern, bool is_folder) {
  size_t length = strlen(pattern);
  if (length < RANDOM_LETTERS || strcmp(pattern + length - RANDOM_LETTERS, "XXXXXX")) return fail(EINVAL);
  int result = -EEXIST;
  for (int i = 0; i < ATTEMPTS && result == -EEXIST; i++) {
    __invent_name(pattern + length - RANDOM_LETTERS);
    result = is_folder ? __system_make_folder(pattern, 0700) : __system_open(pattern, O_RDWR | O_CREAT | O_EXCL, 0600);
  }
  return checked(result);
}

int mkstemp(char *pattern) { return create_unique(pattern, false); }
char *mkdtemp(char *pattern) { return create_unique(pattern, true) ? NULL : pattern; }

// The name is in the working folder, since a script seldom has /tmp.
char *tmpnam(char *name) {
  static char shared[L_tmpnam];
  name = strcpy(name ? name : shared, "tmp-XXXXXX");
  do __invent_name(strchr(name, '-') + 1);
  while (!__system_access(name, F_OK));
  return name;
}
