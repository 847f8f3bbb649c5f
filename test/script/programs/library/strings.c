// <string.h> and <ctype.h>, at every alignment and across the ends of pages. Each line is a digest of many results.
#define _GNU_SOURCE
#include <alloca.h>
#include <ctype.h>
#include <endian.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state = 88172645463325252, digest;
static _Alignas(4096) char pages[4 * 4096];

static unsigned below(unsigned bound) {
  state ^= state << 13, state ^= state >> 7, state ^= state << 17;
  return state % bound;
}

static void note(long value) { digest = (digest ^ value) * 1099511628211 + 1; }
static void note_sign(int order) { note((order > 0) - (order < 0)); }
static void note_place(const void *pointer) { note(pointer ? (const char *)pointer - pages : -1); }

static void note_bytes(const char *bytes, size_t size) {
  while (size-- > 0) note(*bytes++);
}

static void report(const char *what) {
  printf("%s %016" PRIx64 "\n", what, digest);
  digest = 0;
}

static char *text_near(int page, unsigned length, const char *alphabet) {
  char *text = pages + page * 4096 - below(length + 20);
  for (unsigned at = 0, count = strlen(alphabet); at < length; at++) text[at] = alphabet[below(count)];
  text[length] = 0;
  return text;
}

static void runs(void) {
  for (size_t size = 0; size < 300; size++) {
    for (int turn = 0; turn < 6; turn++) {
      char *area = text_near(1, 400, "abcdefghij\x80\xff");
      char *to = area + below(40), *from = area + below(40);
      note_place(memmove(to, from, size));
      note_bytes(area, 400);
      char *other = text_near(2, 400, "xyz");
      note_place(memcpy(other + 9, from, size));
      other[below(400)] = '\x90';
      note_sign(memcmp(other + 9, from, size));
      note_place(memchr(other, 0x90, size));
      note_place(memrchr(other, 'j', size));
      note_place(memset(to, 0x100 + turn, size));
      note_place(memccpy(area, other, 'a', size));
      note_bytes(area, 400);
      note_bytes(other, 400);
    }
  }
  report("runs");
}

static void texts(void) {
  for (int turn = 0; turn < 4000; turn++) {
    unsigned length = below(40), most = below(44);
    char *left = text_near(1, length, "aAbB\x01\x80\xe9, "), *right = strcpy(pages + 2 * 4096 - below(50), left);
    if (turn % 4 && length)
      right[below(length)] = "\0\x01"
                             "aAZ\xff"[below(6)];
    note(strlen(right)), note(strnlen(right, most));
    note_sign(strcmp(left, right)), note_sign(strncmp(left, right, most)), note_sign(strcoll(left, right));
    note_sign(strcasecmp(left, right)), note_sign(strncasecmp(left, right, most));
    int wanted = "\0,\xe9q"[below(4)];
    note_place(strchr(left, wanted)), note_place(strrchr(left, wanted)), note_place(strchrnul(left, wanted));
    const char *set = &"\xe9 ,aAb"[below(7)];
    note(strspn(left, set)), note(strcspn(left, set)), note_place(strpbrk(left, set));
    char *to = memset(pages + 3 * 4096 - below(30), '#', 200);
    note_place(turn & 1 ? strncpy(to, left, most) : stpncpy(to, left, most));
    note_bytes(to, 50);
    note_place(stpcpy(to, left)), note_place(strcat(to, right)), note_place(strncat(to, left, most));
    note_bytes(to, 130);
    for (char *token = strtok(left, set); token; token = strtok(NULL, set)) note_place(token), note(strlen(token));
    for (char *rest = right; rest;) note_place(strsep(&rest, set));
  }
  report("texts");
}

// Two letters make many near matches, and short periods make repeating needles.
static void substrings(void) {
  for (int turn = 0; turn < 6000; turn++) {
    unsigned size = below(500) + 60, length = below(50), period = below(9) + 1;
    char *text = text_near(1, size, "aab"), *wanted = pages + 2 * 4096;
    for (unsigned at = period; turn & 1 && at < size; at++) text[at] = below(40) ? text[at - period] : 'b';
    memcpy(wanted, text + below(size - length), length);
    if (turn & 2 && length) wanted[below(length)] ^= 3;
    wanted[length] = 0;
    note_place(strstr(text, wanted)), note_place(memmem(text, below(size), wanted, length));
    wanted[0] = toupper(wanted[0]);
    note_place(strcasestr(text, wanted));
  }
  report("substrings");
  // This would take hours if it were quadratic.
  size_t size = 4 << 20;
  char *text = memset(calloc(size + 1, 1), 'a', size), *wanted = strndup(text, size / 4);
  text[size - 1] = wanted[size / 4 - 1] = 'b';
  printf("%td\n", strstr(text, wanted) - text);
  free(text), free(wanted);
}

int main(void) {
  runs();
  texts();
  substrings();
  int (*tests[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit,  isgraph, islower,
                         isprint, ispunct, isspace, isupper, isxdigit, isascii};
  for (int c = EOF; c <= UCHAR_MAX; c++) {
    for (size_t at = 0; at < sizeof tests / sizeof *tests; at++) note(tests[at](c) != 0);
    note(tolower(c)), note(toupper(c));
  }
  report("classes");
  char *copy = alloca(8), *twice = strdup("twice");
  printf("%zu %s %s\n", strxfrm(copy, "word", 8), copy, twice);
  free(twice);
  printf("%d %d %x %x\n", ffs(0), ffsll(1LL << 40), htobe32(0x01020304), le16toh(0x0102));
  printf("%" PRId8 " %" PRIuFAST16 " %" PRIXPTR " %" PRIdMAX "\n", INT8_MIN, UINT_FAST16_MAX, UINTPTR_MAX, INTMAX_MIN);
  imaxdiv_t parts = imaxdiv(strtoimax("-0x7fffffffff", NULL, 0), imaxabs(-1000));
  printf("%jd %jd %ju %d\n", parts.quot, parts.rem, strtoumax("777", NULL, 8), PATH_MAX);
  printf("%s, %s, %s\n", strerror(2), strerror(34), strerror_r(1000, pages, 64));
}
