/**
 * The C side of a case. For case 7 that is:
 *
 *     value7_0, ...   each argument and the result, as constants
 *     check7(i, p)    compares every leaf at `p` with the literals of value `i`, and notes the first to differ
 *     layout7         see layouts.ts
 *     callee7         has the case's signature: checks its arguments and returns the result
 *     caller7(f, z)   the reverse: calls `f` with the arguments, and checks its result, or with `z` that it is zero
 *
 * A variadic case also has:
 *
 *     take7(i, list)  checks that a `va_list` holds the arguments from `i` on
 *     lend7(f)        calls `f`, which has the type of `take7`, with a `va_list` of the tail
 */
import { Declarations } from './c-types.js';
import { valuesOf } from './cases.js';
import { layoutFacts } from './layouts.js';
import { VOID } from './model.js';
import { leavesOf, TARGET_COUNT } from './samples.js';

const prelude = ({ attribute, list = '', next = 'va_arg(list, T)', probe }) => `#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/types.h>
#ifdef _WIN32
unsigned long GetCurrentThreadId(void);
#define THIS_THREAD GetCurrentThreadId()
#else
#include <pthread.h>
#define THIS_THREAD (uintptr_t)pthread_self()
#endif

/* The convention under test. */
#define ABI ${attribute ? `__attribute__((${attribute}))` : ''}
#define LIST ${list}va_list
#define START ${list}va_start
#define NEXT(list, T) ${next}
#define END ${list}va_end

/* What went wrong first, how many callees have run, which code called the last of them, and where a caller ran. */
struct { char complaint[240]; uint64_t calls, caller, elsewhere; } report;
static void complain(const char *text) { if (!report.complaint[0]) strncpy(report.complaint, text, 239); }
static void enter(void *stack, void *caller) {
  report.calls++;
  report.caller = (uintptr_t)caller;
  if ((uintptr_t)stack % 16) complain("the stack is misaligned");
}
#define ENTER enter(__builtin_dwarf_cfa(), __builtin_return_address(0))
#define EXPECT(condition, text) if (!(condition)) complain(text)
#define POINTS_AT(pointer, array) (pointer && !memcmp(pointer, array, sizeof array))
${Array.from({ length: TARGET_COUNT }, (_, n) => `int target${n}(int x) { return x + ${n}; }`).join('\n')}

static uintptr_t loader;
__attribute__((constructor)) static void loaded(void) { loader = THIS_THREAD; }
#define NOTE_THREAD report.elsewhere = loader != THIS_THREAD
static void (ABI *borrower)(int, LIST);

${probe}`;

export const titleOf = ({ args }, index) => (index < args.length ? `argument ${index + 1}` : 'the result');

function checker(declarations, example) {
  const branches = valuesOf(example).map((sample, index) => {
    const name = declarations.nameOf(sample.type);
    const checks = leavesOf(sample).map((leaf) => {
      const condition = declarations.holds(`(*(${name} *)p)${leaf.c}`, leaf.sample);
      return `    EXPECT(${condition}, "${titleOf(example, index)}${leaf.c && ` at ${leaf.c}`} differs");`;
    });
    return [`  case ${index}:`, ...checks, '    break;'];
  });
  return [`void check${example.id}(int index, const void *p) {`, '  switch (index) {', ...branches.flat(), '  }', '}'];
}

/** The type that C passes in a variadic tail, where that is not the type itself. */
function promotionOf(type) {
  if (type.word === 'float') return 'double';
  return type.kind !== 'float' && (type.base ?? type).bits < 32 ? 'int' : undefined;
}

function takeVariadic(declarations, example, index) {
  const { type } = example.args[index];
  const name = declarations.nameOf(type);
  const promoted = promotionOf(type);
  if (promoted === undefined) return `  ${name} a${index} = NEXT(tail, ${name});`;
  const exact = `EXPECT(a${index} == p${index}, "${titleOf(example, index)} is not promoted");`;
  return `  ${promoted} p${index} = NEXT(tail, ${promoted}); ${name} a${index} = p${index}; ${exact}`;
}

function prototype(declarations, { args, fixedCount, tail, result }, name) {
  const parameters = args.slice(0, fixedCount).map(({ type }, index) => `${declarations.nameOf(type)} a${index}`);
  return `${declarations.nameOf(result.type)} ${name}(${parameters.join(', ') || 'void'}${tail ? ', ...' : ''})`;
}

function callee(declarations, example) {
  const { id, args, fixedCount, tail, result } = example;
  const variadic = [...args.keys()].slice(fixedCount).map((index) => takeVariadic(declarations, example, index));
  return [
    `ABI ${prototype(declarations, example, `callee${id}`)} {`,
    '  ENTER;',
    ...(tail ? [`  LIST tail; START(tail, a${fixedCount - 1});`, ...variadic, '  END(tail);'] : []),
    ...args.map((_, index) => `  check${id}(${index}, &a${index});`),
    ...(result.type === VOID ? [] : [`  return value${id}_${args.length};`]),
    '}',
  ];
}

const argumentsOf = ({ id, args }) => args.map((_, index) => `value${id}_${index}`).join(', ');

function caller(declarations, example) {
  const { id, args, result } = example;
  const head = [`void caller${id}(${prototype(declarations, example, '(ABI *f)')}, _Bool fails) {`, '  NOTE_THREAD;'];
  const call = `((__typeof__(f))watch(f))(${argumentsOf(example)});`;
  if (result.type === VOID) return [...head, `  ${call}`, '  inspect();', '}'];
  const name = declarations.nameOf(result.type);
  const zeros = leavesOf(result).map(({ c, sample }) => {
    return `  EXPECT(${declarations.isZero(`result${c}`, sample)}, "the result${c && ` at ${c}`} is not zero");`;
  });
  return [
    `ABI static ${name} give${id}(void *argument) { given = argument; return value${id}_${args.length}; }`,
    ...head,
    `  ${name} room;`,
    `  ${name} result = ${call}`,
    '  inspect();',
    `  inspect_hidden_pointer(give${id}, &room);`,
    `  if (!fails) return check${id}(${args.length}, &result);`,
    ...zeros,
    '}',
  ];
}

function lists(declarations, example) {
  const { id, args, fixedCount } = example;
  const take = (index) =>
    `  if (from <= ${index}) {${takeVariadic(declarations, example, index).slice(1)} check${id}(${index}, &a${index}); }`;
  const returning = example.result.type === VOID ? '' : ` return value${id}_${args.length};`;
  return [
    `ABI void take${id}(int from, LIST tail) {`,
    '  ENTER;',
    ...[...args.keys()].slice(fixedCount).map(take),
    '}',
    `ABI static ${prototype(declarations, example, `start${id}`)} {`,
    `  LIST tail; START(tail, a${fixedCount - 1}); borrower(${fixedCount}, tail); END(tail);${returning}`,
    '}',
    `void lend${id}(void (ABI *f)(int, LIST)) { borrower = f; start${id}(${argumentsOf(example)}); }`,
  ];
}

export const declarationsFor = ({ id }) => new Declarations(`t${id}_`);

function caseSource(example) {
  const { id } = example;
  const declarations = declarationsFor(example);
  const facts = layoutFacts(declarations, example).map(({ c, bits }) => (bits ? `(uintptr_t)${c}` : c));
  const lines = [
    `const uint64_t layout${id}[] = { ${[...facts, 0].join(', ')} };`,
    ...valuesOf(example).map(
      (sample, index) =>
        `${declarations.nameOf(sample.type)} const value${id}_${index} = ${declarations.initializer(sample)};`,
    ),
    ...checker(declarations, example),
    ...callee(declarations, example),
    ...caller(declarations, example),
    ...(example.tail ? lists(declarations, example) : []),
  ];
  return [...declarations.lines, ...lines].join('\n');
}

export function sourceOf(examples) {
  return `${[prelude(examples[0].platform), ...examples.map(caseSource)].join('\n')}\n`;
}
