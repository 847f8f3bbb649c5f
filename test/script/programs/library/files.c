// Streams, descriptors and folders, in the working folder.
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SHOW(call) (errno = 0, show(#call, (long)(call)))

static void show(const char *call, long result) {
  printf("%s = %ld %s\n", call, result, result < 0 ? strerror(errno) : "");
}

static int opens(const char *path, const char *mode) {
  FILE *file = fopen(path, mode);
  return file ? fclose(file) : -1;
}

static void dump(const char *path) {
  FILE *file = fopen(path, "rb");
  for (int byte; (byte = getc(file)) != EOF;) putchar(byte ? byte : '~');
  printf("| %d %d\n", feof(file), ferror(file));
  fclose(file);
}

static void streams(void) {
  char text[32], *line = NULL;
  size_t capacity = 0;
  FILE *file = fopen("a.txt", "w+");
  SHOW(fprintf(file, "one\ntwo\nthree"));
  SHOW(ftell(file));
  rewind(file);
  SHOW(getline(&line, &capacity, file));
  fpos_t position;
  fgetpos(file, &position);
  SHOW(ungetc('X', file));
  SHOW(ftell(file));
  printf("%s|", fgets(text, 4, file));
  SHOW(getdelim(&line, &capacity, 'r', file));
  SHOW(fread(text, 4, 2, file));
  SHOW(feof(file));
  SHOW(getline(&line, &capacity, file));
  fsetpos(file, &position);
  fputs("TWO", file);
  SHOW(fseek(file, 2, SEEK_END));
  fputc('!', file);
  SHOW(fseek(file, -100, SEEK_CUR));
  SHOW(fclose(file));
  file = fopen("a.txt", "a");
  SHOW(ftell(file));
  SHOW(fgetc(file));
  SHOW(ferror(file));
  clearerr(file);
  rewind(file);
  fputs("end", file);
  SHOW(ftell(file));
  file = freopen("a.txt", "r", file);
  SHOW(fputc('x', file));
  fclose(file);
  dump("a.txt");
  SHOW(opens("missing", "r"));
  SHOW(opens("a.txt", "wx"));
  SHOW(opens("a.txt", "q"));
  SHOW(opens("a.txt/b", "r"));
  SHOW(opens(".", "w"));
  SHOW(opens("", "r"));
  SHOW(opens("/dev/null", "w"));
  free(line);
}

// Reads, writes and seeks of every size, across the edges of the buffer.
static void shuffle(const char *name, FILE *file) {
  static unsigned char bytes[40000];
  unsigned long digest = 0;
  for (int i = 0; i < 300; i++) {
    size_t size = rand() % (i % 8 ? 300 : sizeof bytes);
    fseek(file, i % 3 ? 0 : rand() % 60000, i % 3 ? SEEK_CUR : SEEK_SET);
    if (rand() % 2) {
      memset(bytes, i, size);
      fwrite(bytes, 1, size, file);
      for (int j = 0; j < 50; j++) putc(j, file);
    } else {
      digest += getc(file);
      size = fread(bytes, 1, size, file);
      for (size_t j = 0; j < size; j++) digest = digest * 31 + bytes[j];
    }
    digest = digest * 31 + ftell(file);
  }
  printf("%s %lx %d\n", name, digest, fclose(file));
}

static void in_memory(void) {
  char bytes[12] = "12 34", *grown;
  size_t length;
  int a, b;
  FILE *file = fmemopen(bytes, 5, "r");
  SHOW(fscanf(file, "%d%d", &a, &b) + a + b);
  SHOW(fseek(file, 6, SEEK_SET));
  fclose(file);
  file = fmemopen(bytes, sizeof bytes, "a");
  fputs("567", file);
  fclose(file);
  file = open_memstream(&grown, &length);
  fputs(bytes, file);
  fflush(file);
  printf("%zu %s\n", length, grown);
  for (int i = 0; i < 2000; i++) fprintf(file, "%d", i);
  fclose(file);
  printf("%zu %s\n", length, grown + length - 8);
  free(grown);
}

static void descriptors(void) {
  char text[16] = "";
  struct stat status;
  int first = open("b.bin", O_RDWR | O_CREAT | O_EXCL, 0600), second = dup(first);
  SHOW(write(first, "abcdef", 6));
  SHOW(lseek(second, 0, SEEK_CUR));
  SHOW(pwrite(first, "Z", 1, 8));
  SHOW(pread(second, text, 3, 1));
  SHOW(close(first));
  SHOW(close(first));
  SHOW(dprintf(second, "%s", text));
  SHOW(ftruncate(second, 11));
  SHOW(fcntl(second, F_GETFL) & O_ACCMODE);
  SHOW(isatty(second));
  fstat(second, &status);
  printf("%ld %o %d\n", (long)status.st_size, status.st_mode, status.st_mtime > 1000000000);
  fclose(fdopen(second, "r"));
  SHOW(read(second, text, 1));
  dump("b.bin");

  fflush(stdout);
  int kept = dup(1);
  freopen("out.txt", "w", stdout);
  printf("redirected %d", fileno(stdout));
  fflush(stdout);
  dup2(kept, 1);
  dump("out.txt");
}

static void folders(void) {
  char pattern[] = "d/tXXXXXX";
  struct stat status;
  SHOW(mkdir("d", 0777));
  SHOW(mkdir("d", 0777));
  SHOW(mkdir("d/é/", 0777));
  SHOW(mkdir("x/y", 0777));
  SHOW(rename("a.txt", "d/é/../moved"));
  SHOW(access("a.txt", F_OK));
  SHOW(close(mkstemp(pattern)) + unlink(pattern));
  SHOW(stat("d/moved/", &status));
  SHOW(rmdir("d"));
  SHOW(unlink("d"));
  struct dirent **entries;
  for (int count = scandir("d", &entries, NULL, alphasort), i = 0; i < count; i++)
    printf("%s ", entries[i]->d_name), free(entries[i]);
  free(entries);
  DIR *folder = opendir("d");
  int count = 0;
  while (readdir(folder)) count++;
  rewinddir(folder);
  while (readdir(folder)) count++;
  SHOW(count + closedir(folder));
  SHOW(opendir("b.bin") ? 0 : -1);
  SHOW(chdir("d"));
  char *paths[] = {getcwd(NULL, 0), realpath("é/../moved", NULL)};
  for (int i = 0; i < 2; i++) puts(strrchr(paths[i], '/')), free(paths[i]);
  SHOW(truncate("moved", 3) + stat("../d/moved", &status));
  SHOW(status.st_size);
  SHOW(remove("é") + remove("moved") + chdir("..") + remove("d"));
}

int main(void) {
  streams();
  shuffle("file", fopen("c.bin", "w+"));
  shuffle("appended", fopen("c.bin", "a+"));
  shuffle("temporary", tmpfile());
  in_memory();
  descriptors();
  folders();
  printf("left in the buffer");
}
