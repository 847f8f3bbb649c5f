/** Values as users get them. */
import { spell } from '../../c/print.js';
import { checkOptions, describe } from '../../support/describe.js';
import { rangeError } from '../../support/errors.js';
import { size } from '../lower/shapes.js';
import { type Contents, decode } from './bytes.js';
import { format, LETTERS, type Surroundings } from './format.js';
import { elementOf, lengthOf, membersOf } from './parts.js';
import type { DebugValue } from './types.js';

export class Snapshot implements DebugValue {
  readonly #contents: Contents;
  readonly #around: Surroundings;

  constructor(contents: Contents, around: Surroundings) {
    this.#contents = contents;
    this.#around = around;
  }

  static contentsOf(value: Snapshot): Contents {
    return value.#contents;
  }

  get type(): string {
    return spell(this.#contents.type);
  }

  get kind(): DebugValue['kind'] {
    const { type } = this.#contents;
    if (type.kind === 'record') return type.tag.keyword;
    return type.kind === 'floating' ? 'float' : type.kind === 'vector' ? 'array' : type.kind;
  }

  get size(): number {
    return size(this.#contents.type);
  }

  get address(): bigint | undefined {
    const { address } = this.#contents;
    return address === undefined ? undefined : this.#around.plain(address);
  }

  get value(): unknown {
    const { type, bytes } = this.#contents;
    if (type.kind === 'void') return undefined;
    if (type.kind === 'function') return this.address;
    if (type.kind === 'record')
      return Object.fromEntries(this.children().map(({ name, value }) => [name, value.value]));
    if (this.kind === 'array') return this.children().map(({ value }) => value.value);
    const constant = decode(type, bytes);
    if (constant.kind === 'complex') return { real: constant.real.value, imaginary: constant.imaginary.value };
    const { value } = constant as { value: number | bigint };
    if (type.kind === 'pointer') return this.#around.plain(value as bigint);
    if (type.kind === 'integer' && type.name === 'bool') return value !== 0n;
    return bytes.length < 8 ? Number(value) : value;
  }

  children(): { name: string; value: DebugValue }[] {
    const whole = this.#contents;
    const child = (name: string, part: Contents) => ({ name, value: new Snapshot(part, this.#around) });
    if (this.kind === 'array') {
      return Array.from({ length: lengthOf(whole) }, (_, index) => child(String(index), elementOf(whole, index)));
    }
    return membersOf(whole).flatMap(([name, part]) =>
      name === '' ? child(name, part).value.children() : child(name, part),
    );
  }

  format(options?: Parameters<DebugValue['format']>[0]): string {
    checkOptions('format', options, { letter: 'string', top: 'boolean' });
    const { letter, top = false } = options ?? {};
    if (letter === undefined || LETTERS.includes(letter)) return format(this.#contents, this.#around, letter, top);
    throw rangeError('OUT_OF_RANGE', `Expected one of the formats ${LETTERS.join(', ')}, got ${describe(letter)}`);
  }

  toString(): string {
    return this.format();
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `(${this.type}) ${this}`;
  }
}
