/** A program in which the run time is the judge: C text must infer as the signature text that it is translated to. */
import { registry, type } from 'ferrule';

const DECLARATIONS = `
  typedef char gchar, buffer[4];
  typedef const gchar fixed;
  typedef const buffer label;
  typedef wchar_t WCHAR;
  typedef unsigned long size_t;
  typedef unsigned short char16_t;
  typedef long (*handler)(char *), visit(const char *);
  typedef struct { long quot; unsigned : 3, bit : 1; union { char *a; const char *b; }; } div_t;
  struct tm { time_t at; struct zone { fixed *name; } *zone; struct {} none; };
  typedef double tm;
  typedef struct db db;`;

const VALUES = [
  ...['char', 'const char', 'signed char', 'long unsigned', 'long long', 'long double', 'float _Complex', 'bool'],
  ...['const wchar_t', 'const char16_t', 'const char32_t', 'size_t', 'ssize_t', 'uintptr_t', 'off_t', 'mode_t'],
  ...['gchar', 'const WCHAR', 'handler', 'div_t', 'struct tm', 'tm'],
];
const OF_VALUES = ['', '*', '**', '*const *', '[2]', '*[2]', '(*)[2]', '(void)', '*(*)(int, ...)', '(**)(void)'];

const texts = [
  ...VALUES.flatMap((base) => OF_VALUES.map((declarator) => `${base} ${declarator}`)),
  ...[...VALUES, 'buffer', 'label', 'visit'].map((base) => `void (*)(${base})`),
  ...VALUES.map((base) => `void (*)(${base} name[])`),
  ...[
    'fixed *',
    'void (*)(fixed[])',
    'void *',
    'db *',
    'struct db **',
    'visit *',
    'visit **',
    'buffer *',
    'label',
    'int (*)(va_list)',
  ],
];

export function agreementProgram(cases: string): string {
  const types = registry(DECLARATIONS);
  const checks = texts.map((text) => {
    const signature = String(type(text, types));
    return ['InValue', 'OutValue']
      .map((value) => `same<${value}<'${text}', typeof c>, ${value}<'${signature}', typeof translated>>();`)
      .join('\n');
  });
  return `
    import { same } from '${cases}/assert.js';
    import { type InValue, type OutValue, registry } from '${cases}/ferrule.js';
    const c = registry(${JSON.stringify(DECLARATIONS)});
    const translated = registry(${JSON.stringify(types.toString())});
    ${checks.join('\n')}`;
}
