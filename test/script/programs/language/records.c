/* Structs, unions, bitfields, initialisers and variadic functions. */
#include "show.h"
#include <stdarg.h>
#include <string.h>

struct point { int x, y; };
struct shape { char name[6]; struct point corners[2]; union { float area; unsigned raw; }; };
struct flags { unsigned a : 1; int b : 5; _Bool c : 1; unsigned : 0; unsigned d : 31; long e : 40; unsigned long f : 24; };
struct __attribute__((packed)) tight { char a : 3; long b : 64; int c : 32; unsigned d : 20; __int128 e : 100; };
struct tail { int count; short items[]; };
struct empty {};

int numbers[] = {1, [4] = 5, 6, [2] = 3};
char ranges[3][8] = {[0 ... 2] = {[1 ... 5] = 'x'}, [1][3] = 'y', [2] = "z"};
short filled[2][4] = {[0 ... 1][0 ... 3] = -2, [1][1] = 0};
struct shape square = {"square", {{1, 2}, 3, 4}, .area = 1.5f};
struct flags packed_flags = {1, -3, 1, 12345, -0x1234567890, 0xabcdef};
struct tight packed_tight = {-1, 0x1122334455667788, -5, 0xfffff, -7};
struct tail tail = {3, {7, 8, 9}};
const struct point origin = {10, 20};
struct point copies[2] = {origin, (struct point){5}};
int *pointers[] = {numbers + 2, &square.corners[1].y, (int[]){41, 42}, [0] = numbers + 4};
const char *words[] = {"one", "twenty-two" + 7, [2 ... 3] = "more", [3] = 0};
union { char c; long l; } overridden = {.l = -1, .c = 3};
_Thread_local int local_to_thread = 4;
_Alignas(64) char aligned[3];

static struct point swap(struct point p) { int x = p.x; p.x = p.y; p.y = x; return p; }
static struct point again(struct point p) { return swap(swap(swap(p))); }
static struct shape named(const char *name) { struct shape s = square; strcpy(s.name, name); return s; }
static struct empty nothing(struct empty e) { return e; }
static int alter(struct point p, struct point *q) { q->x = 100; return p.x; }

static void list(const char *kinds, va_list given) {
  for (; *kinds; kinds++) {
    if (*kinds == 'i') INT(va_arg(given, int));
    if (*kinds == 'u') INT(va_arg(given, unsigned));
    if (*kinds == 'l') INT(va_arg(given, long));
    if (*kinds == 'd') REAL(va_arg(given, double));
    if (*kinds == 's') TEXT(va_arg(given, char *));
    if (*kinds == 'S') TEXT(va_arg(given, struct shape).name);
    if (*kinds == 'w') INT(va_arg(given, __int128) >> 64);
    if (*kinds == 'c') REAL(__imag__ va_arg(given, float _Complex));
  }
}

static struct point twice(const char *kinds, ...) {
  va_list first, second;
  va_start(first, kinds);
  va_copy(second, first);
  list(kinds, first);
  list(kinds, second);
  va_end(first);
  va_end(second);
  return origin;
}

static void locals(int n) {
  int sparse[12] = {n, [7] = n + 1}, many[24] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, [3] = -1};
  char text[8] = "abc", exact[3] = "abc", grid[3][4] = {[0 ... 2][1 ... 2] = n++, [1] = "q"};
  struct point points[3] = {[0 ... 1] = {n, 2}, [1] = {.y = 9}, [2] = {5, 6}, [2].x = 0};
  struct { unsigned a : 4, b : 4; } nibbles[3] = {[0 ... 2].b = n, [1].a = 15};
  int zero = {0}, braced = {n};
  BYTES(sparse), BYTES(many), BYTES(text), BYTES(exact), BYTES(grid), BYTES(points);
  INT(nibbles[1].a * 100 + nibbles[2].b + nibbles[0].a + zero + braced);
  memset(sparse, 0xff, sizeof sparse), memset(many, 0xff, sizeof many), memset(text, 0xff, sizeof text);
}

int main(void) {
  BYTES(numbers), BYTES(ranges), BYTES(filled), BYTES(square), BYTES(packed_flags), BYTES(packed_tight);
  BYTES(copies), BYTES(overridden);
  INT(tail.items[2] + *pointers[0] + *pointers[1] + pointers[2][1] + local_to_thread++);
  TEXT(words[1]), TEXT(words[2]), INT(!words[3]);
  locals(3), locals(4);

  struct point a = {1, 2}, b, c;
  INT((c = b = again(a)).x + a.x * 10 + b.y * 100);
  INT((a = swap(a)).x);
  INT((a = (struct point){a.y, a.x}).x);
  INT((a.x > 5 ? a : a.y > 5 ? b : swap(c)).y);
  INT(alter(a, &a));
  INT(({ struct point inner = {8, 9}; inner; }).y + ({ struct point inner = {80, 90}; inner; }).x);
  INT(named("abc").corners[1].x + named("de").name[1]);
  INT(((union { int i; float f; })1.0f).i);
  INT(sizeof nothing((struct empty){}));
  for (int i = 0; i < 2; i++) INT(((int[]){i, 7})[1]++);
  _Alignas(128) char wide[5];
  INT((long)wide % 128 + (long)aligned % 64);

  struct flags f = {0};
  INT(f.b = 17), INT(f.b >> 1), INT(f.a = 2), INT(--f.a), INT(f.a++), INT(f.c = 4), INT(f.c--), INT(f.d -= 1);
  INT(f.d - 0x7fffffff - 1 < 0), INT(f.e = 1l << 39), INT(f.f = -1), INT(f.f += 2), INT(f.b *= 1.5), INT(f.e >> 3);
  INT(f.a + f.b + f.c + f.d / 2 + f.e + f.f);
  volatile struct tight t = packed_tight;
  INT(t.a), INT(t.b), INT(t.c), INT(t.d), INT(t.e), INT(t.e >> 70);
  INT(t.b = ~t.b), INT(t.c -= 7), INT(t.d ^= 0x12345), INT((t.e = (__int128)0x765432101 << 64) >> 64);
  INT(t.a), INT(t.b), INT(t.c), INT(t.d), INT(t.e >> 64);

  INT(twice("idiuSlwsc", (char)-3, 1.5f, f.b, -1u, named("big"), 1l << 40, (__int128)-9 << 64, "end", 1 + 2.0if).y);
  twice("");
}
