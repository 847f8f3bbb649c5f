// Lists of folders.
#include "../internal.h"
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

struct __DIR {
  int descriptor;
  struct dirent entry;
};

_Static_assert(sizeof(struct dirent) == 280 && sizeof(struct stat) == 144, "as src/script/system/ fills them");

DIR *fdopendir(int descriptor) {
  int flags = checked(__system_flags(descriptor));
  if (flags < 0) return NULL;
  DIR *folder = flags & O_DIRECTORY ? malloc(sizeof *folder) : fail_with_null(ENOTDIR);
  if (folder) folder->descriptor = descriptor;
  return folder;
}

DIR *opendir(const char *path) {
  int descriptor = checked(__system_open(path, O_DIRECTORY, 0));
  if (descriptor < 0) return NULL;
  DIR *folder = fdopendir(descriptor);
  if (!folder) __system_close(descriptor);
  return folder;
}

struct dirent *readdir(DIR *folder) {
  return checked(__system_next_entry(folder->descriptor, &folder->entry)) > 0 ? &folder->entry : NULL;
}

int closedir(DIR *folder) {
  int descriptor = folder->descriptor;
  free(folder);
  return checked(__system_close(descriptor));
}

void rewinddir(DIR *folder) { __seek(folder->descriptor, 0, SEEK_SET); }
void seekdir(DIR *folder, long position) { __seek(folder->descriptor, position, SEEK_SET); }
long telldir(DIR *folder) { return __seek(folder->descriptor, 0, SEEK_CUR); }
int dirfd(DIR *folder) { return folder->descriptor; }
int alphasort(const struct dirent **a, const struct dirent **b) { return strcmp((*a)->d_name, (*b)->d_name); }

static bool append(struct dirent ***list, size_t count, const struct dirent *entry) {
  bool is_full = !(count & (count - 1));
  struct dirent **grown = is_full ? realloc(*list, (2 * count + 1) * sizeof *grown) : *list;
  if (!grown) return false;
  *list = grown;
  if (!(grown[count] = malloc(sizeof *entry))) return false;
  *grown[count] = *entry;
  return true;
}

int scandir(const char *path, struct dirent ***result, int (*wanted)(const struct dirent *),
            int (*order)(const struct dirent **, const struct dirent **)) {
  int descriptor = checked(__system_open(path, O_DIRECTORY, 0)), status, count = 0;
  if (descriptor < 0) return -1;
  struct dirent **list = NULL, entry;
  while ((status = __system_next_entry(descriptor, &entry)) > 0) {
    if (wanted && !wanted(&entry)) continue;
    if (!append(&list, count, &entry)) break;
    count++;
  }
  __system_close(descriptor);
  if (status) {
    while (count) free(list[--count]);
    free(list);
    return fail(status < 0 ? -status : ENOMEM);
  }
  if (order) qsort(list, count, sizeof *list, (int (*)(const void *, const void *))order);
  *result = list;
  return count;
}
