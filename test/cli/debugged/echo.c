#include <stdio.h>
#include <stdlib.h>
#include <string.h>

volatile long turns;

int depth(int n) { return n == 0 ? *(volatile int *)0 : depth(n - 1) + 1; }

int main(int argc, char **argv) {
  char line[80];
  for (int i = 1; i < argc; i++) printf("<%s>\n", argv[i]);
  while (printf("say: "), fflush(stdout), fgets(line, sizeof line, stdin)) {
    if (strcmp(line, "spin\n") == 0) {
      puts("spinning");
      for (;;) turns++;
    }
    if (strcmp(line, "deep\n") == 0) return depth(50000);
    if (strcmp(line, "over\n") == 0) {
      int *numbers = calloc(4, sizeof *numbers), index = 4;
      numbers[index] = 1;
    }
    if (strcmp(line, "bye\n") == 0) break;
    printf("heard %s", line);
  }
  return 0;
}
