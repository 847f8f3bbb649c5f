// Each case marks the lines on which something must be reported. Anything reported elsewhere is an echo.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { review } from '../../src/c/review/index.js';
import { SCRIPT_TARGET } from '../../src/script/machine.js';
import { SEED } from '../support/native.js';

const PRELUDE = 'int printf(const char *, ...), scanf(const char *, ...); _Noreturn void exit(int);';

const read = (text) => review([{ text, name: 'a.c' }], { target: SCRIPT_TARGET, systemPaths: [] });

const CASES = {
  'errors in several functions': `
int f(int count) { return cuont; } // error: 'cuont' is not declared. Did you mean 'count'?
int g(void) {
  int *p = 1.5; // error: cannot be converted
  *p = 2;
  return f(1, 2); // error: takes 1 argument
}`,
  'an undeclared name, once in each function': `
void f(void) {
  for (i = 0; i < 3; i++) { i += 2; } // error: 'i' is not declared
  i = 4;
  while (i) { break; }
}
void g(void) { i++; } // error: 'i' is not declared
void h(int i) { i.x = 1; } // error: not a struct`,
  'an unknown type, and all that has it': `
uint8_t table[4]; // error: <stdint.h>
uint8_t first(void) { return table[0]; }
int f(void) {
  uint8_t a = first(), *b = &a;
  *b = table[1] + a;
  return missing; // error: 'missing'
}`,
  'a bad member': `
struct point { int x; flaot y; int z; }; // error: Did you mean 'float'?
int f(struct point *p) {
  p->y = p->z;
  return p->zz; // error: no member 'zz'. Did you mean 'z'?
}`,
  'missing semicolons': `
struct a { int x; } // error: Expected ';'
int f(void) {
  int n = 1 // error: Expected ';'
  n++ // error: Expected ';'
  struct a b = { n };
  return b.x // error: Expected ';'
}`,
  'a bad condition, and the statements under it': `
void f(int n) {
  if (n +) { // error: Expected an expression
    n = "a" * 2; // error: cannot be applied
  } else n = 1;
  while (n > (1 + 2) { // error: Expected ')'
    break;
  }
  if (n) n = ; // error: Expected an expression
  else n = 2;
  break; // error: not inside a loop
}`,
  'labels and cases': `
int f(int n) {
  switch (n) {
  case x: return 1; // error: 'x' is not declared
  case 2: goto out;
  }
  switch (nothing) { case 1: out: break; } // error: 'nothing'
}
void g(void) { goto out; } // error: 'out' is not defined
void h(int n) { switch (n) { case 1: case 1:; } } // error: already has a case`,
  'a missing brace': `
void f(int n) {
  if (n) {
}
void g(void) {} // error: Is a '}' missing?
void h(void) {}`,
  'a brace too many': `
int f(int n) {
  if (n) n++; } // warning: can reach its end
  return n; // error: Expected a declaration
  while (n) {}
}
int g(void) { return y; } // error: 'y'`,
  'a string that is never closed': `
void f(void) {
  printf("hello); // error: never closed
  z = 1; // error: 'z'
}`,
  'a bad initialiser': `
int list[] = { 1, oops, 3 }; // error: 'oops'
int count = sizeof list / sizeof list[0];
enum colour { RED, GREEN = , BLUE }; // error: Expected an expression
int f(void) { return BLUE + count; }`,
  'headers to include': `
void f(void) {
  void *p = NULL; // error: Is '#include <stddef.h>' missing?
  p = malloc(1); // warning: Is '#include <stdlib.h>' missing?
  pritnf("a"); // warning: Did you mean 'printf'?
}`,
  formats: `
void f(long l, char *s, float x, short h, unsigned long z) {
  printf("%ld %s %5.2f %hd %zu %% %*d %p %lld %c", l, s, x, h, z, 1, 2, s, l, 'a');
  printf("%2$s %1$d", 1, s);
  scanf("%ld %*d %9[^]%] %f %hd %ms", &l, s, &x, &h, &s);
  printf("%d", l); // warning: '%d' takes 'int', but argument 2 is 'long'
  printf("%s", x); // warning: argument 2 is 'float'
  printf("%d %d", 1); // warning: there is none left
  printf("a", 1); // warning: no conversion for argument 2
  printf("100%"); // warning: is not a conversion
  scanf("%lf", &x); // warning: takes 'double *'
  scanf("%hd", h); // warning: takes 'short *'
}`,
  'missing results': `
enum side { LEFT, RIGHT };
int a(int n) { if (n) return 1; } // warning: can reach its end
int b(int n) { if (n) return 1; else return 2; }
int c(int n) { for (;;) if (n) return 1; }
int d(int n) { while (1) if (n) break; } // warning: can reach its end
int e(int n) { switch (n) { case 1: return 1; default: exit(1); } }
int f(int n) { switch (n) { case 1: return 1; } } // warning: can reach its end
int g(enum side s) { switch (s) { case LEFT: return 1; case RIGHT: return 2; } }
int h(void) { do { return 1; } while (0); }
int i(void) { 0 ? (void)0 : exit(1); }
int main(void) {}`,
  'likely slips': `
char *f(int n) {
  char text[4];
  if (n = 1) n++; // warning: This assigns
  if ((n = 1)) n++;
  if (text == "yes") n++; // warning: Use 'strcmp'
  n == 2; // warning: is not used
  n = ({ n == 2; });
  if (n); // warning: the whole body
  if (n); else n++;
#define NOTHING
  if (n) NOTHING;
  text[4] = 0; // warning: Index 4 is past the end of 'text', whose last is 3
  n = text[5]; // warning: Index 5
  n = &text[4] - &text[0];
  return text; // warning: address of 'text'
}`,
  'an error of the preprocessor': `
#include "absent.h" // error: cannot find the header
int f(void) { return absent; }`,
};

for (const [name, source] of Object.entries(CASES)) {
  test(`diagnostics: ${name}`, () => {
    const wanted = source.split('\n').flatMap((line, index) => {
      const [, severity, words] = /\/\/ (error|warning): (.*)/.exec(line) ?? [];
      return severity ? [{ place: `${index + 1} ${severity}`, words }] : [];
    });
    const { unit, diagnostics } = read(PRELUDE + source);
    const all = diagnostics.map(({ text }) => text).join('\n');
    assert.deepEqual(
      diagnostics.map(({ line, severity }) => `${line} ${severity}`),
      wanted.map(({ place }) => place),
      all,
    );
    for (const [index, { words }] of wanted.entries()) assert.ok(diagnostics[index].message.includes(words), all);
    assert.equal(unit === undefined, source.includes('// error'));
  });
}

test('a diagnostic is data, and text with a note', () => {
  assert.deepEqual(read('int n;\nlong n;\n').diagnostics, [
    {
      severity: 'error',
      code: 'ERR_FERRULE_REDEFINED',
      message: "'n' is declared as 'long', but was declared as 'int' at a.c:1",
      file: 'a.c',
      line: 2,
      column: 6,
      text: `a.c:2:6: error: 'n' is declared as 'long', but was declared as 'int' at a.c:1
  long n;
       ^
a.c:1:5: note: The earlier one is here
  int n;
      ^`,
    },
  ]);
});

test('reading stops after 20 errors', () => {
  const { diagnostics } = read(`void f(void) {${'1 = 2;\n'.repeat(5000)}}`);
  assert.equal(diagnostics.length, 21);
  assert.equal(diagnostics[20].code, 'ERR_FERRULE_LIMIT');
});

test('a program with one token dropped, doubled or replaced gives few errors, and no other exception', () => {
  const tokens = `typedef struct node { int value ; struct node * next ; } node ;
enum kind { ONE , TWO } ;
static int table [ ] = { 1 , 2 , 3 } ;
int sum ( node * list , enum kind kind ) {
  int total = 0 ;
  for ( node * n = list ; n ; n = n -> next ) {
    if ( n -> value > 1 ) total += table [ kind ] ; else continue ;
  }
  switch ( kind ) { case ONE : goto out ; default : total ++ ; }
  do { total = ( { int t = total ; t - 1 ; } ) ; } while ( total > 9 ) ;
  out : return total ;
}
int main ( void ) {
  node a = { 1 , 0 } ;
  return sum ( & a , TWO ) ;
}`.split(/(?<=\S) /);
  let errors = 0;
  let failures = 0;
  for (const [index, token] of tokens.entries()) {
    for (const change of ['', `${token} ${token}`, tokens[(index * 31 + SEED) % tokens.length]]) {
      const { unit, diagnostics } = read(tokens.with(index, change).join(' '));
      const count = diagnostics.filter(({ severity }) => severity === 'error').length;
      assert.equal(count === 0, unit !== undefined);
      errors += count;
      failures += Math.sign(count);
    }
  }
  assert.ok(errors / failures < 1.4, `${errors} errors for ${failures} faults`);
});

test('a block that is not closed is shown where it opens', () => {
  assert.match(read('int f(void)\n{\n  return 1;\n').diagnostics[0].text, /a\.c:2:1: note: This block is not closed/);
});
