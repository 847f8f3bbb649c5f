// A small library with one of everything that a header can hold.
import { compileLibrary } from '../support/native.js';

export const HEADER = `
#include <stddef.h>
typedef int boolean;
typedef struct box box;
enum colour { RED, GREEN = 5 };
struct entry { char *name; union { int whole; float real; }; unsigned flag : 1; };
struct __attribute__((packed)) tight { char a; int b __attribute__((aligned(2))); long c; };
union halves { struct { short low, high; }; struct { int all; }; };
typedef struct { char c[3]; } odd __attribute__((aligned(16)));
struct bits { char a; odd o; int : 0; long long wide : 40; _Bool on : 1; };
#pragma pack(push, 2)
struct paired { char a; double b; int rest[]; };
#pragma pack(pop)

/** Ends a comment early: *\\
/ and more \`\${code}\`. */
extern int released;
extern const char *motto __asm__("real_motto");
// Closes a comment */ throw 1; /*
int scaled(int value, int factor, const char *unit);
int labelled(void) __asm__("real_label");
int missing(void);
extern int missing_variable;
char *repeat(const char *text, int count);
void give(char **out);
void release(void *block);
box *box_new(int value);
int box_value(const box *from);
long total(int count, ...);
int format(char *into, const char *text, ...) __attribute__((format(printf, 2, 3)));
int fail(void);
int delete(int in, int __class), types(void), then(void), In(boolean new), __proto__(void), café(void);
struct entry entry_of(enum colour colour);
int is_marker(void (*done)(void *));

#define MARKER ((void (*)(void *))-1)
#define QUOTES "'\\"\\\\ \\u2028 \${x}"
#define NaN (0.0 / 0.0 != 0)
#define INFINITE (1.0 / 0.0)
#define other_name labelled
#define doubled(value) scaled((value), 1 + 1, "cm")
#define flipped(factor, value) (scaled(value, (int)(factor), NULL))
#define doubled_too doubled
#define through_box(n) box_value(box_new(n))
#define sum3(...) ((int)total(3, __VA_ARGS__))
`.replace('*\\\n/', '* /');

const SOURCE = `${HEADER}
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct box { int value; };
int released;
const char *motto = "onward";
int scaled(int value, int factor, const char *unit) { return value * factor + (unit ? 1000 * strlen(unit) : 0); }
int labelled(void) { return 11; }
char *repeat(const char *text, int count) { char *all = calloc(count, strlen(text) + 1); while (count--) strcat(all, text); return all; }
void give(char **out) { *out = strdup("given"); }
void release(void *block) { released++; free(block); }
box *box_new(int value) { box *made = malloc(sizeof *made); made->value = value; return made; }
int box_value(const box *from) { return from->value; }
long total(int count, ...) { va_list list; va_start(list, count); long sum = 0; while (count--) sum += va_arg(list, long); return sum; }
int format(char *into, const char *text, ...) { va_list list; va_start(list, text); return vsprintf(into, text, list); }
int fail(void) { errno = 7; return -1; }
int delete(int a, int b) { return a - b; }
int types(void) { return 1; } int then(void) { return 2; } int In(boolean n) { return n; } int __proto__(void) { return 4; } int café(void) { return 5; }
struct entry entry_of(enum colour colour) { return (struct entry){ "green", { colour }, 1 }; }
int is_marker(void (*done)(void *)) { return done == MARKER; }
`;

export const OVERRIDES = {
  repeat: { result: { type: 'string', release: 'release' } },
  give: { parameters: { out: { type: 'const char **', release: 'release' } } },
  fail: { errno: true },
  boolean: { type: 'uint' },
  'struct entry': { members: { name: 'string' } },
};

export const sampleLibrary = () => compileLibrary(SOURCE);
