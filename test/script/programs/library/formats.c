// printf, scanf and the strto functions: chosen cases in full, and seeded ones as digests.
#define _GNU_SOURCE
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#define COUNT(array) (sizeof array / sizeof *array)
#ifndef ROUNDS
#define ROUNDS 3000
#endif

static uint64_t state = 88172645463325252, digest;

static uint64_t next(void) {
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

static void mix(const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) digest = (digest ^ ((const unsigned char *)bytes)[i]) * 1099511628211;
}

static void report(const char *name) {
  printf("%s %016" PRIx64 "\n", name, digest);
  digest = 0;
}

static double any_double(void) {
  uint64_t bits = next();
  double value;
  memcpy(&value, &bits, 8);
  switch (next() % 5) {
  case 0: return (int)bits / 1000.0;
  case 1: return (short)bits / 64.0;
  case 2: return ldexp(bits >> 11, (int)(next() % 140) - 110);
  case 3: return ldexp(bits >> (11 + next() % 53), -1074);
  default: return value;
  }
}

static void any_format(char *format, const char *modifier, const char *letters) {
  *format++ = '%';
  for (const char *flag = "-+ #0"; *flag; flag++) {
    if (next() % 4 == 0) *format++ = *flag;
  }
  if (next() % 2) format += sprintf(format, "%d", 1 + (int)(next() % 30));
  if (next() % 3) format += sprintf(format, ".%d", (int)(next() % 20 ? next() % 22 : next() % 1100));
  sprintf(format, "%s%c|", modifier, letters[next() % strlen(letters)]);
}

static void printing(void) {
  static const double values[] = {0,        -0.0,    0.5,       1.5,         2.5,      0.05,      9.995,
                                  99999.95, 0.0001,  0.00001,   123456789,   1e15,     1e23,      1.0 / 3,
                                  DBL_MAX,  DBL_MIN, 0x1p-1074, 0x1.fffffp0, INFINITY, -INFINITY, NAN};
  for (size_t i = 0; i < COUNT(values); i++) {
    printf("%1$f %1$.0f %1$#.0f %1$.2f %1$e %1$.0E %1$g %1$#.3g %1$.17G %1$a %1$.1A %1$.0a [%1$+012.3f] [%1$-12.1e]\n",
           values[i]);
  }
  printf("%.1080f\n%Lf %Lg\n", 0x1p-1074, 1.25L, 1e10L);
  printf("[%d %i %u] [%5d] [%-5d] [%05d] [%+d] [% d] [%.0d] [%.5d] [%8.5d]\n", INT_MIN, 0, -1, 42, 42, -42, 1, 1, 0, -7,
         7);
  printf("%hhd %hhu %hd %hu %ld %llu %zu %jd %td\n", 200, -1, 40000, -1, LONG_MIN, ULLONG_MAX, sizeof 0, INTMAX_MAX,
         -3l);
  printf("%#x %#X %#o %#o %#x %#.0o %#010x %b %#b %'d\n", 255, 255, 8, 0, 0, 0, 255, 5, 5, 1234567);
  printf("[%s] [%8s] [%-8s] [%.2s] [%*s] [%*.*s] [%.*s] [%c%3c%-3c] %%\n", "a", "b", "c", "def", -3, "g", 4, 1, "hi",
         -1, "jk", 'l', 'm', 'n');
  char *volatile nothing = NULL;
  printf("[%s] [%.3s] [%p] [%8p] [%p] [%y]\n", nothing, nothing, nothing, nothing, (void *)0x1234);
  printf("%3$s %1$*2$d %4$.*2$f %3$s\n", 7, 4, "positions", 0.5);
  int count;
  signed char small;
  errno = ENOENT;
  printf("abc%n %m%hhn\n", &count, &small);
  printf("%d %d [%lc] [%5ls] [%.3ls]\n", count, small, L'€', L"añ", L"ñ€");

  char text[1500], format[32], *made;
  for (int size = 0; size < 7; size++) {
    strcpy(text, "untouched");
    count = snprintf(text, size, "%d-%s", 12, "ab");
    printf("%d %s;", count, text);
  }
  count = asprintf(&made, "%0700d", 5);
  printf("%d %zu\n", count, strlen(made));
  free(made);
  for (int i = 0; i < ROUNDS; i++) {
    any_format(format, "", "fFeEgGaA");
    mix(text, snprintf(text, sizeof text, format, any_double()));
  }
  report("floats");
  for (int i = 0; i < ROUNDS; i++) {
    any_format(format, (const char *[]){"", "h", "hh", "l"}[i % 4], "diuoxX");
    long value = next();
    value >>= next() % 64;
    mix(text, i % 4 == 3 ? sprintf(text, format, value) : sprintf(text, format, (int)value));
  }
  report("integers");
}

static void convert(const char *text, int shows) {
  char *end, line[128];
  errno = 0;
  double wide = strtod(text, &end);
  int length = sprintf(line, "%a %d %d", wide, (int)(end - text), errno);
  errno = 0;
  float narrow = strtof(text, &end);
  length += sprintf(line + length, " %a %d %d", narrow, (int)(end - text), errno);
  if (shows) printf("'%s': %s\n", text, line);
  else mix(line, length);
}

static void converting(void) {
  static const char *floats[] = {"",
                                 "-",
                                 ".",
                                 "-.e1",
                                 " \t+1.5x",
                                 "1e",
                                 "1e+",
                                 "1.e2",
                                 ".5.",
                                 "0x",
                                 "0x.p1",
                                 "0x1p",
                                 "-0X1.8P+3",
                                 "inf",
                                 "-INFINITY",
                                 "infinit",
                                 "in",
                                 "nan",
                                 "-nan(a_1)",
                                 "nan(",
                                 "-0",
                                 "0e99999999999999999999",
                                 "1e309",
                                 "1e-400",
                                 "1.7976931348623158e308",
                                 "1.7976931348623159e308",
                                 "4.9e-324",
                                 "2.4703282292062327e-324",
                                 "2.4703282292062328e-324",
                                 "2.2250738585072011e-308",
                                 "2.2250738585072013e-308",
                                 "0x1p-1074",
                                 "0x1p-1075",
                                 "0x1.00000000000008p0",
                                 "0x1.000000000000080000000000001p0",
                                 "9007199254740993",
                                 "9007199254740993.0000000001",
                                 "1e23",
                                 "16777217",
                                 "1.00000017881393432617187499",
                                 "3.4028235677973366e38",
                                 "7.0064923216240854e-46",
                                 "0.000000000000000000000000000001e30"};
  for (size_t i = 0; i < COUNT(floats); i++) convert(floats[i], 1);
  char text[1500];
  for (int i = 0; i < ROUNDS; i++) {
    double value = any_double();
    int digits = next() % 25;
    if (isnan(value)) continue;
    sprintf(text, i % 4 ? "%.*e" : "%.*a", digits, value);
    convert(text, 0);
    // Just at, and just past, the middle of two floats.
    int exponent = (int)(next() % 280) - 175;
    sprintf(text, "%.800f%d", ldexp(next() >> 39 | 1, exponent), i % 2);
    if (i % 10 < 2) convert(text, 0);
  }
  report("strtod");

  static const char *integers[] = {"",
                                   "+",
                                   " -12ab",
                                   "0x",
                                   "0xg",
                                   "0X1f",
                                   "0777",
                                   "089",
                                   "zz",
                                   "9223372036854775807",
                                   "9223372036854775808",
                                   "-9223372036854775808",
                                   "-9223372036854775809",
                                   "18446744073709551615",
                                   "18446744073709551616",
                                   "-1"};
  for (size_t i = 0; i < COUNT(integers); i++) {
    for (const char *base = "\0\2\12\20\44", *last = base + 4; base <= last; base++) {
      char *end;
      errno = 0;
      long value = strtol(integers[i], &end, *base);
      printf("%ld %d %d ", value, (int)(end - integers[i]), errno);
      errno = 0;
      uintmax_t other = strtoumax(integers[i], NULL, *base);
      printf("%ju %d; ", other, errno);
    }
    printf("%d\n", atoi(integers[i]));
  }
}

static void scanning(void) {
  static const char *cases[][2] = {{"", "%d"},
                                   {"  ", "%d"},
                                   {"x", "%d"},
                                   {"-", "%d"},
                                   {"12 34", "%d%d%n"},
                                   {"12", "%d%d"},
                                   {"12345", "%2d%2d%n"},
                                   {"0x1f 017", "%i %i%n"},
                                   {"ff,-7", "%x,%o%n"},
                                   {"1;2", "%d,%d"},
                                   {"1 % 2", "%d%%%d%n"},
                                   {"1 2 3", "%*d%d%d%n"},
                                   {"300 70000", "%hhd%hd%n"},
                                   {"5 6", "%2$d %1$d"},
                                   {"", "a"},
                                   {"b", "a"},
                                   {"", " %n"},
                                   {"-1", "%u%n"},
                                   {"0xz", "%x%n"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    int a = 0, b = 0, c = 0, count = sscanf(cases[i][0], cases[i][1], &a, &b, &c);
    printf("'%s' %s: %d %d %d %d\n", cases[i][0], cases[i][1], count, a, b, c);
  }
  static const char *texts[][2] = {{" ab cd", "%s%s%n"},
                                   {"abcdef", "%2s%3c%n"},
                                   {"ab]-c", "%[]a-b]%[-c]%n"},
                                   {" a,b\n", "%[^,],%[^\n]%n"},
                                   {"1", "%[a-z]"},
                                   {"", "%c"},
                                   {"a b", "%c%c%n"},
                                   {"ab", "%5c"},
                                   {"^a", "%[b^]%[^]]%n"}};
  for (size_t i = 0; i < COUNT(texts); i++) {
    char a[16] = "", b[16] = "";
    int used = 0, count = sscanf(texts[i][0], texts[i][1], a, b, &used);
    printf("%zu: %d '%s' '%s' %d\n", i, count, a, b, used);
  }
  static const char *floats[] = {"1.5 -2e3", "inf nan", "0x1p4 .25", "1e5x", "infinity 1", "infi", ".", "1234567.5"};
  for (size_t i = 0; i < COUNT(floats); i++) {
    float a = 0;
    double b = 0;
    int count = sscanf(floats[i], i == 7 ? "%3f%lf" : "%f%lg", &a, &b);
    printf("'%s': %d %g %g\n", floats[i], count, a, b);
  }
  char *word, line[64];
  void *pointer, *null;
  long long large;
  int count = sscanf("a-word-that-is-longer-than-the-first-allocation 0x12 (nil) -99999999999", "%ms %p %p %lld", &word,
                     &pointer, &null, &large);
  printf("%d %s %p %p %lld\n", count, word, pointer, null, large);
  free(word);
  for (int value; scanf("%d", &value) == 1;) printf("%d,", value);
  while (fgets(line, sizeof line, stdin)) printf("[%s]", line);
  printf("%d %d\n", scanf("%s", line), feof(stdin));
}

static void widening(void) {
  wchar_t text[32], word[8], *end;
  char bytes[16];
  int count = swprintf(text, 32, L"é%4ls|%-3s|%.1s%lc%c%.1f", L"€ñ", "ü", "ßx", L'😀', 'a', 2.25), number, used;
  printf("%d %ls %d\n", count, text, swprintf(word, 3, L"%d", 123));
  count = swscanf(L"é ñ€x 12 αβγz", L"é %2ls%*lc%d %[α-γ]%n", word, &number, bytes, &used);
  printf("%d %ls %d %d\n", count, word, number, used);
  count = sscanf("añb c", "%ls", word);
  printf("%d %ls %ld %g", count, word, wcstol(L" -0x1Fé", &end, 0), wcstod(L"1.5e2€", NULL));
  printf(" %ls %zu %d", end, mbstowcs(text, "añ€", 32), mblen("€", 3));
  printf(" %zu %s\n", wcstombs(bytes, text, 16), bytes);
  FILE *file = fopen("wide.txt", "w+");
  count = fwprintf(file, L"%d€ %ls\n", 5, L"über");
  fputwc(L'λ', file);
  fputws(L"ñ\n", file);
  rewind(file);
  printf("%d %d ", count, fwide(file, 0) > 0);
  count = fwscanf(file, L"%d", &number);
  ungetwc(fgetwc(file), file);
  while (fgetws(text, 32, file)) printf("%d %d %ls", count, number, text);
  fclose(file);
}

int main(void) {
  setlocale(LC_ALL, "C.UTF-8");
  printing();
  converting();
  scanning();
  widening();
}
