// system.wasm is this program in version 1 of the format. It makes each system call, in a folder that is empty.
#include <assert.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <wctype.h>

void descriptors(void) {
  char text[8] = {0};
  struct stat status;
  int file = open("data", O_RDWR | O_CREAT, 0644);
  assert(write(file, "abcdef", 6) == 6 && fsync(file) == 0 && ftruncate(file, 5) == 0);
  assert(dup2(file, 9) == 9 && close(file) == 0 && !isatty(9));
  assert((fcntl(9, F_GETFL) & O_ACCMODE) == O_RDWR);
  assert(lseek(9, -3, SEEK_END) == 2 && read(9, text, 7) == 3 && strcmp(text, "cde") == 0);
  assert(fstat(9, &status) == 0 && status.st_size == 5 && S_ISREG(status.st_mode));
  assert(close(9) == 0 && close(9) == -1 && errno == EBADF);
}

int rename(const char *, const char *);

void paths(void) {
  char text[PATH_MAX];
  struct stat status;
  assert(mkdir("folder", 0755) == 0 && chdir("folder") == 0 && close(open("old", O_WRONLY | O_CREAT, 0644)) == 0);
  assert(rename("old", "new") == 0 && access("old", F_OK) == -1 && errno == ENOENT);
  assert(chmod("new", 0444) == 0 && stat("new", &status) == 0 && !(status.st_mode & 0200) && chmod("new", 0644) == 0);
  assert(realpath("../folder/new", text) && strstr(text, "/folder/new") && !strstr(text, ".."));
  assert(readlink("new", text, sizeof text) == -1 && errno == EINVAL);
  int found = 0;
  DIR *folder = opendir(".");
  for (struct dirent *entry; (entry = readdir(folder));) found += strcmp(entry->d_name, "new") == 0;
  assert(found == 1 && closedir(folder) == 0);
  assert(unlink("new") == 0 && chdir("..") == 0 && rmdir("folder") == 0);
}

void process(void) {
  struct timespec before, after, pause = {0, 5000000};
  assert(clock_gettime(CLOCK_MONOTONIC, &before) == 0 && nanosleep(&pause, NULL) == 0);
  assert(clock_gettime(CLOCK_MONOTONIC, &after) == 0);
  assert((after.tv_sec - before.tv_sec) * 1000000000 + after.tv_nsec - before.tv_nsec >= 3000000);
  long noise[2] = {0};
  assert(getentropy(noise, sizeof noise) == 0 && noise[0] != noise[1]);
  assert(strcmp(getenv("NAME"), "value") == 0 && malloc(1 << 22));
  assert(setlocale(LC_ALL, "C.UTF-8") && iswlower(0x3b1) && !iswupper(0x3b1) && towupper(0x3b1) == 0x391);
}

long hook(long input) {
  long output;
  __asm__("twice" : "=r"(output) : "r"(input));
  return output;
}

void leave(int status) { exit(status); }
void fail(void) { abort(); }
