/** Which standard header declares a function, a variable or a macro. Types are in parse/unknown-types.ts. */

const HEADERS: readonly (readonly [string, string])[] = [
  [
    'stdio.h',
    'v?(f|s|sn|d|as)?printf|v?[fs]?scanf|f?(put|get)[cs]|(put|get)char|ungetc|getline|perror|remove|rename|rewind|' +
      'f(re)?open|f(close|flush|read|write|seek|tell|eof|error)|setv?buf|tmpfile|std(in|out|err)|EOF|BUFSIZ|SEEK_(SET|CUR|END)',
  ],
  [
    'stdlib.h',
    '(m|c|re|aligned_)alloc|free|abort|(at)?exit|getenv|s?rand|qsort|bsearch|l{0,2}(abs|div)|ato(i|f|ll?)|' +
      'strto(u?ll?|f|l?d)|EXIT_(SUCCESS|FAILURE)|RAND_MAX',
  ],
  ['string.h', 'mem(cpy|move|set|cmp|chr)|strn?(cpy|cat|cmp|len|dup)|str(r?chr|str|c?spn|pbrk|tok|error)'],
  [
    'math.h',
    '(a?(sin|cos|tan)h?|atan2|exp2?|log(2|10)?|pow|sqrt|cbrt|hypot|floor|ceil|round|trunc|fabs|fmod|fm(in|ax))f?|is(nan|inf|finite)|M_PI|M_E|NAN|INFINITY|HUGE_VAL',
  ],
  ['ctype.h', 'is(alnum|alpha|blank|cntrl|x?digit|graph|lower|print|punct|space|upper)|to(lower|upper)'],
  ['stddef.h', 'NULL|offsetof'],
  ['stdarg.h', 'va_(start|arg|copy|end)'],
  ['stdint.h', 'U?INT(8|16|32|64|PTR|MAX)_(MIN|MAX|C)|SIZE_MAX'],
  ['inttypes.h', '(PRI|SCN)[diouxX](8|16|32|64|PTR|MAX)'],
  ['limits.h', '[US]?(CHAR|SHRT|INT|L?LONG)_(MIN|MAX)|CHAR_BIT'],
  ['float.h', '(FLT|L?DBL)_(MIN|MAX|EPSILON|DIG)'],
  ['errno.h', 'errno|E(DOM|RANGE|INVAL|NOENT|NOMEM)'],
  ['assert.h', 'assert'],
  ['time.h', 'time|clock|clock_gettime|difftime|mktime|gmtime|localtime|strftime|CLOCKS_PER_SEC'],
  ['setjmp.h', '(set|long)jmp'],
  ['alloca.h', 'alloca'],
  ['unistd.h', 'read|write|close|lseek|unlink|u?sleep'],
];

export function headerOf(name: string): string | undefined {
  return HEADERS.find(([, names]) => new RegExp(`^(${names})$`).test(name))?.[0];
}
