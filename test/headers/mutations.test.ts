// Whatever is done to a header, the outcome is one of our errors or a module that loads.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { Bindings } from 'ferrule/bindings';
import { generate, parseHeader } from 'ferrule/headers';

const LINES = String.raw`
typedef unsigned long count ; typedef count counts [ 4 ] ; typedef void nothing ;
/** @brief A *\/ point. */ struct point { int x , y ; /* Below. */ unsigned flag : 1 , : 0 ; char tail [ ] ; } ;
typedef union { double d ; struct { short low , high ; } ; _Bool b : 1 ; } value ;
typedef enum colour { RED , GREEN = - 2 , BLUE = 1 << 4 } colour ; enum small : char { TINY } ;
struct __attribute__((packed)) tight { char c ; long double l __attribute__((aligned(2))) ; enum { IN } e : 2 ; } ;
typedef float four __attribute__((vector_size(16))) ; typedef int ( * handler ) ( void * data , int list [ 2 ] ) ;
typedef struct node node ; struct node { node * next ; void ( * visit ) ( node * , ... ) ; int grid [ 2 ] [ 3 ] ; } ;
int say ( const char * format , ... ) __attribute__((format(printf,1,2))) ; void * find ( int key , const char * name ) ;
long old ( int n ) __asm__ ( "new" ) __attribute__ ( ( deprecated ( "no" ) ) ) ; double _Complex turn ( float f ) ;
extern int total , list [ ] ; extern const char * names [ 3 ] ; extern void ( * hook ) ( void ) ;
static const int LIMIT = 3 , TWICE = LIMIT * 2 ; static const char TEXT [ ] = "text" ;
#define NUMBER ( 1 + 2L * sizeof ( int ) )
#define NAME "name" /* Beside. */
#define MARKER ( ( struct point * ) - 1 )
#define renamed old
#define SAY( format , ... ) say ( format , __VA_ARGS__ )
#define FIND( key ) ( ( char * ) find ( old ( ( unsigned ) key ) , "x" ) )
#define NOW() old ( 7 )`
  .trim()
  .split('\n')
  .map((line) => line.split(' '));

const NAMES = `types variables library default then bindings definitions Bindings In Out Types args arguments
  eval class this undefined NaN Object Promise __proto__ constructor toString e c v string size_t FILE $old $ é a$b
  point node old total RED LIMIT NAME NOW find count`.split(/\s+/);
const TYPES = `void char int _Bool __int128 float _Float16 _Float128 count counts nothing value colour four handler node
  __builtin_va_list const _Atomic * [0] [] (void) __attribute__((aligned(32))) __attribute__((packed)) _Alignas(64)
  __attribute__((mode(QI))) __attribute__((ms_abi)) __attribute__((transparent_union)) static typedef`.split(/\s+/);
const LITERALS = [
  ...String.raw`0 1 64 -1 0x7fffffffffffffff 1e999 -0.0 'a' "" "*/" "'\\" "\n\u2028" "\xff" L"é" "\0"`.split(' '),
  `"\`\${x}"`,
  '/* \u2028 ` @ts-ignore */',
];
const TARGETS = ['linux-x64', 'linux-arm64', 'win32-x64', 'darwin-arm64'];
const ROUNDS = Number(process.env.FERRULE_MUTATIONS ?? 400);

function mutated(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const pick = (list) => list[below(list.length)];
  let lines = LINES.map((line) => [...line]);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const line = pick(lines);
    const at = below(line.length);
    const word = line[at];
    const kind = below(8);
    if (/^["\d]/.test(word)) line[at] = pick(LITERALS);
    else if (/^(?:char|short|int|long|float|double|void)$/.test(word)) line[at] = pick(TYPES);
    else if (kind === 0) line.splice(at, 1);
    else if (kind === 1) line.splice(at, 0, pick(pick([TYPES, LITERALS, pick(LINES)])));
    else if (kind === 2) lines.push(['#define', pick(NAMES) + pick(['', '(x)']), pick([...NAMES, 'old(x)', '1'])]);
    else {
      const [from, to] = [pick(line.filter((each) => /^\w+$/.test(each))), pick(NAMES)];
      if (/^(?:typedef|struct|union|enum|extern|static|const|int|void|char)$/.test(from)) continue;
      lines = lines.map((words) => words.map((each) => (each === from ? to : each)));
    }
  }
  return { text: lines.map((line) => line.join(' ')).join('\n'), target: pick(TARGETS) };
}

/** Runs the module on this platform, whatever its target, and has it parse each text that it holds. */
function load(source) {
  const texts = [];
  class Checked extends Bindings {
    constructor(manifest) {
      super({ ...manifest, targets: [`${process.platform}-${process.arch}`] });
    }
    func(name, text, options) {
      texts.push(() => this.types({ text }).text);
      return super.func(name, text, options);
    }
    variables(table, symbols) {
      texts.push(() => Object.values(this.types(table)));
      return super.variables(table, symbols);
    }
  }
  const module = { exports: {} };
  const { code } = transformSync(source, { format: 'cjs' });
  new Function('module', 'require', code)(module, () => ({ Bindings: Checked }));
  return { exports: module.exports, parseAll: () => [Object.values(module.exports.types), texts.map((run) => run())] };
}

/** Whether the header was accepted. */
function check({ text, target }) {
  let declarations;
  try {
    declarations = parseHeader({ code: text }, { target });
  } catch (error) {
    // Any other is about signature text, which we wrote.
    assert.match(`${error.code} ${error.message}`, /^ERR_FERRULE_\w+ <text>:\d+:\d+: /, error);
    return false;
  }
  const { exports, parseAll } = load(generate({ code: text }, { target, language: 'js' }));
  if (target === `${process.platform}-${process.arch}`) parseAll();
  const { functions, macros, constants } = declarations;
  assert.equal(Object.keys(exports).length, functions.length + macros.length + constants.length + 3);
  for (const { name, kind, value } of constants) {
    if (kind !== 'pointer' && /^[A-Z]+$/.test(name)) assert.equal(exports[name], value);
  }
  for (const language of ['ts', 'dts']) transformSync(generate({ code: text }, { target, language }), { loader: 'ts' });
  return true;
}

test('a mutated header is refused by place, or gives a sound module', () => {
  let accepted = 0;
  for (let seed = 0; seed < ROUNDS; seed++) {
    const header = mutated(seed);
    try {
      if (check(header)) accepted++;
    } catch (cause) {
      throw new Error(`Seed ${seed}, for ${header.target}:\n${header.text}`, { cause });
    }
  }
  assert.ok(accepted > ROUNDS / 4 && accepted < ROUNDS, `${accepted} were accepted`);
});
