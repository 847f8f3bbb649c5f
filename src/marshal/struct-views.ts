/** Live views of structs and unions: a generated class for each type, with an accessor for each member. */
import { memoryAt } from '../memory/address-space.js';
import type { Memory } from '../memory/area.js';
import { inside } from '../memory/fault.js';
import { LiveView, VIEWED } from '../memory/live-view.js';
import { addressOf, blame, type Pointer } from '../memory/pointer.js';
import { StoreScope } from '../memory/store-scope.js';
import { type Field, flatFieldsOf } from '../types/fields.js';
import type { AggregateType } from '../types/model.js';
import type { Catalog, Codec } from './codec.js';
import { dataViewAccess, Inliner } from './inline.js';
import { fieldCodec } from './members.js';
import { indent, quote, Source } from './source.js';

export type ViewClass = new (pointer: Pointer, memory: Memory, at: number) => LiveView;

/** A member's accessors in full, for whatever the generated ones do not do themselves. */
class MemberAccess {
  readonly #field: Field;
  readonly #catalog: Catalog;
  #bits: Codec | undefined;

  constructor(field: Field, catalog: Catalog) {
    this.#field = field;
    this.#catalog = catalog;
  }

  get(view: LiveView): unknown {
    const pointer = view[VIEWED];
    try {
      if (this.#field.bitWidth !== undefined)
        return this.#withBits(pointer, (codec, memory, at) => codec.read(memory, at, pointer.block));
      const member = pointer.pointee.member(pointer, this.#field.key);
      return member.pointee.load(member);
    } catch (error) {
      throw blame(inside(error, this.#field.key), pointer, 'read');
    }
  }

  set(view: LiveView, value: unknown): void {
    const pointer = view[VIEWED];
    try {
      if (this.#field.bitWidth !== undefined) {
        this.#withBits(pointer, (codec, memory, at) => codec.write(memory, at, value, new StoreScope(pointer.block)));
        return;
      }
      const member = pointer.pointee.member(pointer, this.#field.key);
      member.pointee.write(member, value);
    } catch (error) {
      throw blame(inside(error, this.#field.key), pointer, 'write');
    }
  }

  #withBits(pointer: Pointer, use: (codec: Codec, memory: Memory, at: number) => unknown): unknown {
    pointer.block.check();
    this.#bits ??= fieldCodec(this.#field, this.#catalog);
    const address = addressOf(pointer);
    const memory = memoryAt(address);
    return use(this.#bits, memory, address - memory.origin + this.#field.offset);
  }
}

const NESTED: ReadonlySet<string> = new Set(['struct', 'union', 'array']);

function accessorLines(field: Field, index: number, members: string, source: Source, catalog: Catalog): string[] {
  const { type, offset } = field;
  const key = `[${quote(field.key)}]`;
  const get = `${members}[${index}].get(this)`;
  const set = `${members}[${index}].set(this, value);`;
  if (NESTED.has(type.kind)) {
    const kept = `this.#kept${index}`;
    const getter = `get ${key}() { return ${kept} !== undefined && this.#block.live ? ${kept} : (${kept} = ${get}); }`;
    return [`#kept${index};`, getter, `set ${key}(value) { ${set} }`];
  }
  const inliner = new Inliner(source, dataViewAccess('this.#memory', 'this.#at'), {
    catalog,
    reader: 'this.#block',
    slot: (at) => `this.#memory.origin + this.#at + ${at}`,
  });
  const whole = field.bitWidth === undefined;
  const load = whole ? inliner.decode(type, offset) : undefined;
  const store = whole ? inliner.encode(type, offset, 'value', type.kind === 'bool' ? false : 0) : undefined;
  const guarded = (test: string, action: string): string => `if (${test}) { ${action} } else { ${set} }`;
  const read = inliner.mayFail
    ? `try { if (this.#block.live) return ${load}; } catch {} return ${get};`
    : `return this.#block.live ? ${load} : ${get};`;
  return [
    `get ${key}() { ${load === undefined ? `return ${get};` : read} }`,
    `set ${key}(value) { ${store === undefined ? set : guarded(['this.#block.live', ...store.guards].join(' && '), store.stores.join(' '))} }`,
  ];
}

export function viewClassOf(type: AggregateType, catalog: Catalog): ViewClass {
  const source = new Source();
  const fields = flatFieldsOf(type);
  const members = source.constant(
    fields.map((field) => new MemberAccess(field, catalog)),
    'members',
  );
  const View = source.compile<ViewClass>(`view of ${type.name ?? type.kind}`, [
    `return class View extends ${source.constant(LiveView, 'LiveView')} {`,
    ...indent([
      '#memory; #at = 0; #block;',
      'constructor(pointer, memory, at) { super(pointer); this.#memory = memory; this.#at = at; this.#block = pointer.block; }',
      ...fields.flatMap((field, index) => accessorLines(field, index, members, source, catalog)),
    ]),
    '};',
  ]);
  for (const { key } of fields) Object.defineProperty(View.prototype, key, { enumerable: true });
  return View;
}
