/**
 * The C side of a case. For case 7 that is:
 *
 *     value7_0, ...   each argument and the result, as constants
 *     check7(i, p)    compares every leaf at `p` with the literals of value `i`, and notes the first to differ
 *     layout7         see layouts.ts
 *     callee7         has the case's signature: checks its arguments and returns the result
 *     caller7(f)      the reverse: calls `f` with the arguments, and checks its result
 */
import { Declarations } from './c-types.js';
import { valuesOf } from './cases.js';
import { layoutFacts } from './layouts.js';
import { VOID } from './model.js';
import { leavesOf, TARGET_COUNT } from './samples.js';

const PRELUDE = `#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/types.h>

/* What went wrong first, how many callees have run, and which code called the last of them. */
struct { char complaint[240]; uint64_t calls, caller; } report;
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
`;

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
  if (promoted === undefined) return `  ${name} a${index} = va_arg(tail, ${name});`;
  const exact = `EXPECT(a${index} == p${index}, "${titleOf(example, index)} is not promoted");`;
  return `  ${promoted} p${index} = va_arg(tail, ${promoted}); ${name} a${index} = p${index}; ${exact}`;
}

function prototype(declarations, { args, fixedCount, tail, result }, name) {
  const parameters = args.slice(0, fixedCount).map(({ type }, index) => `${declarations.nameOf(type)} a${index}`);
  return `${declarations.nameOf(result.type)} ${name}(${parameters.join(', ') || 'void'}${tail ? ', ...' : ''})`;
}

function callee(declarations, example) {
  const { id, args, fixedCount, tail, result } = example;
  const variadic = [...args.keys()].slice(fixedCount).map((index) => takeVariadic(declarations, example, index));
  return [
    `${prototype(declarations, example, `callee${id}`)} {`,
    '  ENTER;',
    ...(tail ? [`  va_list tail; va_start(tail, a${fixedCount - 1});`, ...variadic, '  va_end(tail);'] : []),
    ...args.map((_, index) => `  check${id}(${index}, &a${index});`),
    ...(result.type === VOID ? [] : [`  return value${id}_${args.length};`]),
    '}',
  ];
}

function caller(declarations, example) {
  const { id, args, result } = example;
  const call = `f(${args.map((_, index) => `value${id}_${index}`).join(', ')});`;
  const checked = () => `${declarations.nameOf(result.type)} result = ${call} check${id}(${args.length}, &result);`;
  return [
    `void caller${id}(${prototype(declarations, example, '(*f)')}) {`,
    `  ${result.type === VOID ? call : checked()}`,
    '}',
  ];
}

const SIDES = { callee, caller };

export const declarationsFor = ({ id }) => new Declarations(`t${id}_`);

function caseSource(example, sides) {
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
    ...sides.flatMap((side) => SIDES[side](declarations, example)),
  ];
  return [...declarations.lines, ...lines].join('\n');
}

/** `sides` lists which of 'callee' and 'caller' to write. */
export function sourceOf(examples, sides) {
  return `${[PRELUDE, ...examples.map((example) => caseSource(example, sides))].join('\n')}\n`;
}
