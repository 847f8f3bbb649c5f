/** The unit's symbols: their names, and which of them are needed. Only those are lowered. */
import { errorAt, positionOf } from '../../c/diagnostics.js';
import type { Routine, Variable } from '../../c/symbols.js';
import { siteOf, type Token } from '../../c/token.js';
import type { CompoundLiteral, Initializer, Label, StringLiteral } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import type { UnitNotes } from '../debug/notes.js';
import type { Signature, Site } from '../ir/model.js';
import type { MakeHooks } from './hooks.js';

export type Origin =
  | Variable
  | Routine
  | { readonly kind: 'string'; readonly literal: StringLiteral }
  /** A compound literal outside a function, or the constant that a local object starts as a copy of. */
  | { readonly kind: 'object'; readonly type: Type; readonly initializer: Initializer }
  /** A function of the C library that compiled code calls unasked. */
  | { readonly kind: 'helper' };

export interface Entry {
  readonly symbol: string;
  readonly origin: Origin;
  /** The function that a static local is in. */
  readonly within: string;
  /** That of its first call. */
  signature: Signature | undefined;
  /** Set once it is needed. */
  firstUse: { readonly token: Token; readonly within: string } | undefined;
}

export function siteAt(token: Token, within: string): Site {
  const { file, line, column } = positionOf(siteOf(token));
  return { file, line, column, within, inlinedAt: undefined };
}

export function bytesOf({ units }: StringLiteral): Buffer {
  return Buffer.from(units.buffer, units.byteOffset, units.byteLength);
}

export class Symbols {
  /** It grows as they are lowered. */
  readonly needed: Entry[] = [];
  repeatedStores = 0;
  /** Only in a debug build. */
  notes: UnitNotes | undefined = undefined;
  makeHooks: MakeHooks | undefined = undefined;
  private readonly id: string;
  private readonly lookup: (name: string) => Variable | Routine | undefined;
  private readonly entries = new Map<object | string, Entry>();
  private readonly counts = new Map<string, number>();
  private readonly labels = new Map<Label, number>();

  constructor(id: string, lookup: (name: string) => Variable | Routine | undefined) {
    this.id = id;
    this.lookup = lookup;
  }

  need(entry: Entry, token: Token, within: string): void {
    if (entry.firstUse !== undefined) return;
    entry.firstUse = { token, within };
    this.needed.push(entry);
  }

  /** Where the name of a variable or a function leads. */
  entity(entity: Variable | Routine, within = ''): Entry {
    return this.own(entity.alias === undefined || entity.weak ? entity : this.aliased(entity), within);
  }

  /** The same, though it be an alias. A static local is `function.name`, and numbered if there are several. */
  own(entity: Variable | Routine, within = ''): Entry {
    const known = this.entries.get(entity);
    if (known !== undefined) return known;
    const { text } = entity.name;
    if (entity.linkage === 'external') return this.enter(entity, entity.label ?? text, entity, '');
    if (entity.linkage === 'internal') return this.enter(entity, this.internal(text), entity, '');
    return this.enter(entity, this.internal(`${within}.${text}`), entity, within);
  }

  aliased(entity: Variable | Routine): Variable | Routine {
    const passed = new Set<Variable | Routine>();
    let target: Variable | Routine | undefined = entity;
    while (target?.alias !== undefined && !passed.has(target)) {
      passed.add(target);
      target = this.lookup(target.alias);
    }
    const isDefined = target?.kind === 'function' ? target.definition !== undefined : target?.defined;
    if (target?.kind === entity.kind && target.alias === undefined && isDefined) return target;
    const message = `'${entity.name.text}' is an alias of '${entity.alias}', which is no ${entity.kind} that this file defines`;
    throw errorAt(entity.name, message);
  }

  string(literal: StringLiteral): Entry {
    const key = `${literal.element.size}"${bytesOf(literal).toString('latin1')}`;
    return this.entries.get(key) ?? this.enter(key, this.internal('.string'), { kind: 'string', literal }, '');
  }

  object({ type, initializer }: Pick<CompoundLiteral, 'type' | 'initializer'>): Entry {
    const known = this.entries.get(initializer);
    return known ?? this.enter(initializer, this.internal('.object'), { kind: 'object', type, initializer }, '');
  }

  helper(name: string): Entry {
    return this.entries.get(name) ?? this.enter(name, name, { kind: 'helper' }, '');
  }

  /** A label's address is a number that is never null. */
  label(label: Label): number {
    const number = this.labels.get(label) ?? this.labels.size + 1;
    this.labels.set(label, number);
    return number;
  }

  private internal(name: string): string {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return `${name}${count === 1 ? '' : `.${count}`}@${this.id}`;
  }

  private enter(key: object | string, symbol: string, origin: Origin, within: string): Entry {
    const entry = { symbol, origin, within, signature: undefined, firstUse: undefined };
    this.entries.set(key, entry);
    return entry;
  }
}
