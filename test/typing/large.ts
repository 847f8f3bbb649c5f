/** Programs too large to write out: sizes that must infer, and sizes that must degrade without a compiler error. */
const list = (count: number, item: (index: number) => string, separator = ', ') =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);
const nest = (open: string, inner: string, close: string, depth: number) =>
  open.repeat(depth) + inner + close.repeat(depth);
const quote = JSON.stringify;

const NESTINGS = [
  ['*', ''],
  ['[1:', ']'],
  ['{a:', '}'],
  ['{', '}'],
  ['*{', '}'],
  ['<a:', '>'],
  ['(', ')'],
  ['()->', ''],
  ['(', ')->int'],
] as const;

const struct = (members: number) => `{${list(members, (i) => `member${i}: ${i % 2 ? 'long' : 'int'}`)}}`;
const signature = (parameters: number) => `(${list(parameters, () => 'double')}) -> long`;
const structs = (count: number) =>
  list(
    count,
    (i) => `@S${i} = { id: long, name: [16:char], next: *@S${(i + 1) % count}, other: *@S${(i * 7) % count} }; # ${i}`,
    '\n',
  );

/** Passes a value of the type through a call and through memory, so that every derived type is computed. */
const exercise = (text: string) => `{
  const types = registry().define('T', ${quote(text)});
  const { byValue, byPointer } = load('c', { types }).bind({ byValue: '(@T) -> @T', byPointer: '(*@T) -> void' });
  byValue(byValue(null as never));
  const memory = alloc(types.get('T'));
  memory.write(memory.read());
  memory.value = memory.value;
  memory satisfies Pointer;
  byPointer(memory);
}`;
const degrades = (text: string) => `typeOf(plain(lib.func('f', ${quote(text)}))).is<Degraded>();`;

const PROTOTYPES = [
  (i: number) => `long f${i}(struct S${i % 60} *self, const char *text${i}, size_t length)`,
  (i: number) => `extern unsigned long f${i}(const struct S${i % 60} *, const char *restrict name${i}, int flags);`,
  (i: number) => `int64_t f${i}(S${i % 60}_t *self, char *out${i}, double scale, ...)`,
];
const cStructs = (count: number) =>
  list(
    count,
    (i) => `typedef struct S${i} { long id; char name[16]; struct S${(i + 1) % count} *next; } S${i}_t; // ${i}`,
    '\n',
  );
const cUnknown = (text: string) => `typeOf(alloc(${quote(text)}).value).is<unknown>();`;

const programs = {
  prototypes: `
    const libc = load('c', { types: registry(${quote(cStructs(60))}) });
    ${list(500, (i) => `libc.func('${PROTOTYPES[i % 3]?.(i)}')(null, 'a', 1) satisfies bigint;`, '\n')}`,

  declarations: `
    const types = registry(${quote(`
      struct api { ${list(270, (i) => `long (*routine${i})(struct S1 *, const char *); /* ${i} */`, '\n')} };
      enum code { ${list(1000, (i) => `CODE_${i} = ${i}`)} };
      typedef ${nest('struct { ', 'struct { long a; }', '; }', 8)} A0;
      ${list(60, (i) => `typedef const A${i} A${i + 1};`, '')}
      ${cStructs(10)}
      ${list(800, (i) => (i % 200 === 199 ? `typedef long L${i};` : ';'), '')}`)});
    typeOf(alloc(types.get('struct api')).value.routine269?.(null, '')).is<bigint | undefined>();
    typeOf(alloc(types.get('enum code'), 'CODE_999').value).is<number>();
    load('c', { types }).func('void f(void (*)(struct { A60 *p; } *))')((outer) => {
      typeOf(outer.value.p?.value.a).is<bigint | undefined>();
    });
    typeOf(alloc(types.get('L599')).value).is<bigint>();
    typeOf(alloc(types.get('L799')).value).is<unknown>();
    typeOf(alloc('${nest('struct { ', 'long', ' a; }', 24)}').value${'.a'.repeat(24)}).is<bigint>();
    ${exercise(nest('void (*)(', 'int', ')', 32))}
    ${cUnknown(`int ${'*'.repeat(2000)}`)}
    ${cUnknown(`int ${nest('(', '*', ')', 2000)}`)}
    ${cUnknown(`int${'[1]'.repeat(2000)}`)}
    ${cUnknown(`${'const '.repeat(2000)}int`)}
    ${cUnknown(`${'/**/'.repeat(5000)}int`)}
    ${cUnknown(`int${' asm()'.repeat(2000)}`)}
    ${cUnknown(`int (*)(${list(321, () => 'int')})`)}
    ${cUnknown(`enum { A = ${list(2000, () => '1', '+')} }`)}
    ${cUnknown(nest('struct { ', 'struct { long a; }', '; }', 100))}`,

  realistic: `
    const types = registry(${quote(structs(60))});
    const bound = load('c', { types }).bind({
      ${list(100, (i) => `f${i}: '(self: *@S${i % 60}, text${i}: *const char, size_t, (*void) -> int) -> *@S${(i + 1) % 60}'`)}
    });
    ${list(100, (i) => `typeOf(bound.f${i}({ id: 1 }, 'a', 1, () => 0)?.value.id).is<bigint | undefined>();`, '\n')}
    bound.f1(bound.f0(null, null, 0, null), null, 0, null);
    alloc(types.define('@More = int').get('S0')).value.next = alloc(types.get('S1'));
    typeOf(plain(lib.func('f', '${signature(24)}'))).is<(${list(24, (i) => `a${i}: number`)}) => bigint>();
    const chained = registry()${list(100, (i) => `.define('@T${i} = { n: long, before: *@T${Math.max(i - 1, 0)} }')`, '')};
    typeOf(alloc(chained.get('T99')).value.before?.value.n).is<bigint | undefined>();`,

  wide: `
    typeOf(lib.func('f', '${signature(200)}')(${list(200, String)})).is<bigint>();
    typeOf(alloc('${struct(300)}', { member0: 1 }).value.member299).is<bigint>();
    const types = registry(${quote(structs(500))});
    typeOf(alloc(types.get('S499')).value.next?.value.id).is<bigint | undefined>();
    typeOf(alloc('e:int{${list(200, (i) => `E${i}=${i}`)}}', 'E199').value).is<number>();`,

  deep: `
    typeOf(alloc('${nest('{a:', 'long', '}', 64)}').value${'.a'.repeat(64)}).is<bigint>();
    typeOf(alloc('${nest('{', 'long', '}', 16)}').read()${'[0]'.repeat(16)}).is<bigint>();
    typeOf(alloc(${nest('t.struct({ a: ', 't.long', ' })', 16)}).value${'.a'.repeat(16)}).is<bigint>();
    ${NESTINGS.map(([open, close]) => exercise(nest(open, 'int', close, open === '*{' ? 32 : 64))).join('\n')}
    const chain = registry('${list(110, (i) => `@A${i} = @A${i + 1}; @B${i} = [1:@B${i + 1}]; @C${i} = {@C${i + 1}}`, ';')}');
    load('c', { types: chain }).func('f', '(@A0, *@B0, *@C0) -> @C0')(1, alloc(chain.get('B0')), alloc(chain.get('C0')));`,

  // The tables of generated modules.
  generated: `
    import type { ValueIn, ValueOut } from '../../dist/types/typing/index.js';
    const definitions = {
      Api: ${quote(`{\n${list(1000, (i) => `  routine${i}: (db: *@S${i % 20}, text: *const char, done: (*void, int) -> void) -> long`, ',\n')}\n}`)},
      Code: ${quote(`e:uint{\n${list(1000, (i) => `  LIBRARY_CODE_${i} = ${i}`, ',\n')}\n}`)},
      ${list(2000, (i) => `S${i}: '{ id: long, next: *@S${(i + 1) % 2000}, api: *@Api, ...<code: @Code, alias: @A0> }'`)},
      ${list(60, (i) => `A${i}: '@A${i + 1}'`)}, A60: 'long',
    } as const;
    declare const first: NonNullable<ValueOut<'*@S0', typeof definitions>>;
    typeOf(first.value.api?.value.routine999?.(null, '', null)).is<bigint | undefined>();
    typeOf(first${'.value.next!'.repeat(100)}.value.alias).is<bigint>();
    first satisfies ValueIn<'*@S0', typeof definitions>;
    first.read() satisfies ValueIn<'@S0', typeof definitions>;
    first.value.api!.read() satisfies ValueIn<'@Api', typeof definitions>;
    'LIBRARY_CODE_999' satisfies ValueIn<'@Code', typeof definitions>;
    // @ts-expect-error
    'LIBRARY_CODE_1000' satisfies ValueIn<'@Code', typeof definitions>;`,

  excessive: `
    ${NESTINGS.filter(([open, close]) => !/[{<]/.test(open) && close !== ')->int')
      .map(([open, close]) => degrades(`() -> ${nest(open, 'int', close, 65)}`))
      .join('\n')}
    ${degrades(`() -> ${nest('{', 'int', '}', 5000)}`)}
    ${degrades(signature(321))}
    typeOf(alloc('{ a: long, b: {${list(4700, () => 'a:int', ',')}} }').read()).is<{ a: bigint; b: unknown }>();
    typeOf(alloc('{ a: long, b: ${signature(321)} }').read()).is<{ a: bigint; b: unknown }>();
    typeOf(alloc('{ a: long, b: {${list(321, () => 'int')}} }').read()).is<{ a: bigint; b: unknown }>();
    typeOf(alloc('${nest('{...', '{a:long}', '}', 8)}').read()).is<{ a: bigint }>();
    typeOf(alloc('${nest('{...', '{a:long}', '}', 9)}').read()).is<unknown>();
    ${degrades(`() -> ${' '.repeat(100_000)}int`)}
    ${degrades(`() -> ${'x'.repeat(100_000)}`)}
    ${degrades(`() -> @${'a::'.repeat(2000)}b`)}
    ${degrades(`${'# comment\n'.repeat(10_000)}() -> int`)}
    typeOf(alloc('e:int{${list(6200, () => 'E', ',')}}', String()).value).is<number>();
    const types = registry(${quote(list(5000, (i) => `@Name${i} = {x:int};`, '\n'))});
    typeOf(alloc(types.get('Name0')).value).is<unknown>();`,
};

/** Each program by name, given the path from it to the hand-written cases. */
export function largePrograms(cases: string): [name: string, source: string][] {
  const prelude = `
    import { type Degraded, plain, typeOf } from ${quote(`${cases}/assert.js`)};
    import { alloc, load, type Pointer, registry, t } from ${quote(`${cases}/ferrule.js`)};
    const lib = load('c');`;
  return Object.entries(programs).map(([name, body]) => [name, prelude + body]);
}
