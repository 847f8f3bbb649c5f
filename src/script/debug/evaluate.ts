/** Interprets a typed tree against an instance. The tree has all of C's rules in it, and folding has the arithmetic. */
import { arrayOf, enumOf } from '../../c/basic-types.js';
import { errorAt } from '../../c/diagnostics.js';
import * as folding from '../../c/folding.js';
import { hasVariableSize, isInteger, isVariablyModified } from '../../c/relations.js';
import type { Declared, Routine, Variable } from '../../c/symbols.js';
import type { Token } from '../../c/token.js';
import type { Arithmetic, Bits, Comparison, Constant, Convert, Expression, Initializer, Store } from '../../c/tree.js';
import type { Enumerator, EnumTag, Type } from '../../c/types.js';
import { size } from '../lower/shapes.js';
import { bytesOf as bytesOfLiteral } from '../lower/symbols.js';
import { MOST_MEMORY, SCRIPT_TARGET as TARGET } from '../machine.js';
import { bytesOf, type Contents, decode, encode, extracted, inserted, spanOf, unsignedIn } from './bytes.js';
import type { UnitNotes } from './notes.js';
import type { Parsed } from './parse.js';
import { type Activation, lowHalf, type Subject } from './subject.js';
import { Snapshot } from './value.js';

/** An object: in the instance, or held here as a literal or an earlier value is. */
interface Place {
  readonly address: bigint | undefined;
  readonly held?: Uint8Array | undefined;
  readonly bits?: Bits | undefined;
}

/** From a start up to an end, in the low halves of pointers. */
export type Range = readonly [start: number, end: number];

/** A compound literal is made in the host's memory. */
const LARGEST_LITERAL = 1 << 20;

/** With the lengths that its arrays have in this call. */
export function measured(type: Type, subject: Subject, call: Activation | undefined): Type {
  if (call === undefined || !isVariablyModified(type)) return type;
  if (type.kind === 'pointer') return { ...type, to: measured(type.to, subject, call) };
  if (type.kind !== 'array') return type;
  const length = type.variable && subject.entryOf(call, type.variable);
  const element = measured(type.element, subject, call);
  if (length === undefined) return { ...type, element };
  return { ...type, element, length: Math.min(Number(length), MOST_MEMORY), variable: undefined };
}

/** `undefined` if it has no room, or none yet. */
export function addressOf(entity: Variable | Routine, home: UnitNotes, subject: Subject, call?: Activation) {
  const local = entity.kind === 'variable' && call !== undefined ? subject.entryOf(call, entity) : undefined;
  if (local !== undefined) return local || undefined;
  const address = subject.atlas.addressOf(entity, home);
  if (address === undefined) return undefined;
  return entity.kind === 'function' ? BigInt(address) : subject.pointerTo(address);
}

export class Evaluation {
  /** All that it has read or tried to, and the object that it stands for, if any. */
  readonly reads: Range[] = [];
  object: Range | undefined;
  readonly #parsed: Parsed;
  readonly #subject: Subject;
  readonly #call: Activation | undefined;
  readonly #previous = new Map<Expression, Uint8Array>();

  constructor(parsed: Parsed, subject: Subject, call: Activation | undefined) {
    this.#parsed = parsed;
    this.#subject = subject;
    this.#call = call;
  }

  result(): Contents {
    const { node, count } = this.#parsed;
    if (count === undefined && !isObject(node))
      return { type: this.type(), bytes: this.#value(node), address: undefined };
    const place = this.#place(node);
    const type = this.type(place);
    const { address, bits } = place;
    if (type.kind === 'function') return { type, bytes: new Uint8Array(), address };
    const bytes = this.#load(count === undefined ? place : { address }, type);
    if (place.held === undefined) this.object = this.reads.at(-1);
    return { type, bytes, address: bits === undefined ? address : undefined };
  }

  /** It evaluates only the count after `@`. */
  type(place?: Place): Type {
    const { node, count } = this.#parsed;
    const type = this.#type(node.type);
    if (count === undefined)
      return (node.kind === 'integer' && node.enumerator && this.#enumOf(node.enumerator)) || type;
    if (!isObject(node) || type.kind === 'function' || (place && (place.address === undefined || place.bits))) {
      throw errorAt(node.token, "Only an object in memory can be extended with '@'", 'INVALID_TYPE');
    }
    const length = isInteger(count.type) ? this.#integer(count) : 0n;
    if (length > 0n && length < MOST_MEMORY) return arrayOf(type, Number(length));
    throw errorAt(count.token, "What follows '@' must be a positive integer that counts elements", 'INVALID_TYPE');
  }

  /** C makes it an `int`, but by itself it is better shown by its name. */
  #enumOf(enumerator: Enumerator): Type | undefined {
    const isOwner = (own: Declared): own is EnumTag => 'enumerators' in own && own.enumerators.includes(enumerator);
    const tag = this.#subject.atlas.notes.units.map(({ unit }) => unit.declared.find(isOwner)).find(Boolean);
    return tag?.base?.size === size(enumerator.type) ? enumOf(tag) : undefined;
  }

  isTrue(): boolean {
    return folding.isTrue(this.#scalar(this.#parsed.node));
  }

  #type(type: Type): Type {
    return measured(type, this.#subject, this.#call);
  }

  #scalar(node: Expression): Constant {
    return decode(node.type, this.#value(node));
  }

  #integer(node: Expression): bigint {
    return (this.#scalar(node) as { value: bigint }).value;
  }

  #place(node: Expression): Place {
    switch (node.kind) {
      case 'variable':
        return this.#named(node.variable, node.token);
      case 'function':
        return this.#named(node.routine, node.token);
      case 'string':
        return { address: undefined, held: Buffer.concat([bytesOfLiteral(node.literal)], size(node.type)) };
      case 'compound':
        return { address: undefined, held: this.#built(node.type, node.initializer) };
      case 'dereference':
        return { address: this.#integer(node.operand) };
      case 'member':
        return { ...moved(this.#place(node.operand), node.offset), bits: node.bits };
      case 'real':
      case 'imaginary':
        return moved(this.#place(node.operand), node.kind === 'real' ? 0 : size(node.type));
      case 'lane':
        return moved(
          this.#place(node.left),
          size(node.type) * (lowHalf(this.#integer(node.right)) % lanesOf(node.left)),
        );
      default:
        return { address: undefined, held: this.#value(node) };
    }
  }

  #named(entity: Variable | Routine, token: Token): Place {
    const { given, foreign, home } = this.#parsed;
    const earlier = given.get(entity as Variable);
    if (earlier !== undefined) {
      const { address, bytes } = Snapshot.contentsOf(earlier);
      return { address, held: bytes };
    }
    const address = addressOf(entity, foreign.get(entity) ?? home, this.#subject, this.#call);
    if (address !== undefined) return { address };
    const isLocal = entity.kind === 'variable' && entity.linkage === 'none';
    const why = isLocal ? 'has not been declared yet in this call' : 'is not in the program, which does not use it';
    throw errorAt(token, `'${entity.name.text}' ${why}`, 'SYMBOL_NOT_FOUND');
  }

  #load({ address = 0n, held, bits }: Place, type: Type): Uint8Array {
    const length = bits === undefined ? size(type) : spanOf(bits);
    if (held === undefined) this.reads.push([lowHalf(address), lowHalf(address) + length]);
    const bytes = held?.subarray(0, length) ?? this.#subject.read(address, length);
    return bits === undefined ? bytes : extracted(type, bytes, bits);
  }

  /** It gives what the object then holds. */
  #store(place: Place, { type, token }: Expression, value: Uint8Array): Uint8Array {
    const { address, held, bits } = place;
    if (held !== undefined || address === undefined) throw errorAt(token, 'This is not in memory', 'INVALID_TYPE');
    this.#subject.write(address, bits ? inserted(this.#subject.read(address, spanOf(bits)), value, bits) : value);
    return this.#load(place, type);
  }

  #built(type: Type, { stores, token }: Initializer): Uint8Array {
    if (size(type) > LARGEST_LITERAL)
      throw errorAt(token, `A literal can have ${LARGEST_LITERAL} bytes at most`, 'LIMIT');
    const whole = new Uint8Array(size(type));
    const put = (store: Store, value: Uint8Array, offset: number, dimension: number): void => {
      const { bits, repeats } = store;
      const repeat = repeats[dimension];
      if (repeat === undefined)
        whole.set(bits ? inserted(whole.subarray(offset, offset + spanOf(bits)), value, bits) : value, offset);
      else
        for (let index = 0; index < repeat.count; index++)
          put(store, value, offset + index * repeat.stride, dimension + 1);
    };
    for (const store of stores) {
      const value = Buffer.concat([store.value ? this.#value(store.value) : new Uint8Array(1)], size(store.type));
      put(store, value, store.offset, 0);
    }
    return whole;
  }

  #value(node: Expression): Uint8Array {
    const { type, token } = node;
    const made = (constant: folding.Folded) => {
      if (constant === undefined) throw errorAt(token, 'The debugger cannot compute this', 'UNSUPPORTED');
      return encode(type, constant);
    };
    if (isObject(node)) return this.#load(this.#place(node), this.#type(type));
    if (type.kind === 'vector' && 'operator' in node) return made(undefined);
    switch (node.kind) {
      case 'integer':
        return bytesOf(node.value, size(type));
      case 'float':
        return made(
          type.kind === 'complex'
            ? folding.complex(folding.integer(0n), folding.float(node.real))
            : folding.float(node.real),
        );
      case 'load':
        return this.#value(node.operand);
      case 'address':
      case 'decay': {
        const { address, held } = this.#place(node.operand);
        return bytesOf(address ?? this.#subject.keep(held?.subarray(0, size(node.operand.type)) as Uint8Array), 8);
      }
      case 'negate':
      case 'complement': {
        const apply = node.kind === 'negate' ? folding.negative : folding.complement;
        return made(type.kind === 'vector' ? undefined : apply(this.#scalar(node.operand), type, TARGET));
      }
      case 'not':
        return made(folding.boolean(this.#integer(node.operand) === 0n));
      case 'convert':
        return this.#converted(node) ?? made(undefined);
      case 'arithmetic':
        return made(this.#arithmetic(node));
      case 'compare':
        return made(this.#compared(node));
      case 'logical': {
        const left = this.#integer(node.left) !== 0n;
        return made(folding.boolean(left === (node.operator === '||') ? left : this.#integer(node.right) !== 0n));
      }
      case 'advance': {
        const [start, bytes] = [this.#integer(node.left), this.#integer(node.right) * this.#integer(node.stride)];
        return bytesOf(node.operator === '+' ? start + bytes : start - bytes, 8);
      }
      case 'distance': {
        const bytes = this.#subject.plain(this.#integer(node.left)) - this.#subject.plain(this.#integer(node.right));
        return bytesOf(bytes / (this.#integer(node.stride) || 1n), 8);
      }
      case 'assign':
        return this.#store(this.#place(node.left), node.left, this.#value(node.right));
      case 'update': {
        const place = this.#place(node.left);
        const before = this.#load(place, node.left.type);
        this.#previous.set(node.left, before);
        const after = this.#store(place, node.left, this.#value(node.value));
        return node.postfix ? before : after;
      }
      case 'previous':
        return this.#previous.get(node.of) as Uint8Array;
      case 'conditional':
        if (node.shared !== undefined) this.#previous.set(node.shared, this.#value(node.shared));
        return this.#value(this.#integer(node.condition) === 0n ? node.otherwise : node.consequent);
      case 'comma':
        return node.operands.map((operand) => this.#value(operand)).at(-1) as Uint8Array;
      case 'call': {
        const callee = this.#integer(node.callee);
        const given = node.operands.map((own) => ({ type: own.type, bytes: this.#value(own), address: undefined }));
        return this.#subject.call(callee, node.signature, given);
      }
      case 'size':
        return made(
          hasVariableSize(this.#type(node.of)) ? undefined : folding.integer(BigInt(size(this.#type(node.of)))),
        );
      case 'builtin':
        return node.name === '__builtin_expect' ? this.#value(node.operands[0] as Expression) : made(undefined);
      default:
        return made(undefined);
    }
  }

  #converted({ type, operand, conversion }: Convert): Uint8Array | undefined {
    const bytes = this.#value(operand);
    if (conversion === 'same' || conversion === 'bits') return bytes;
    if (conversion === 'void') return new Uint8Array();
    if (conversion === 'splat') return Buffer.alloc(size(type), bytes);
    const constant = decode(operand.type, bytes);
    if (conversion === 'bool') return encode(type, folding.boolean(folding.isTrue(constant)));
    const converted = folding.converted(constant, operand.type, type, TARGET);
    return converted && encode(type, converted);
  }

  #arithmetic({ operator, left, right, type, token }: Arithmetic): folding.Folded {
    const result = folding.arithmetic(operator, this.#scalar(left), this.#scalar(right), type, TARGET);
    if (result !== undefined) return result;
    throw errorAt(
      token,
      operator === '/' || operator === '%' ? 'Division by zero' : 'A shift cannot be negative',
      'ARITHMETIC',
    );
  }

  #compared({ operator, left, right }: Comparison): folding.Folded {
    const operand = (node: Expression) =>
      node.type.kind === 'pointer'
        ? folding.integer(this.#subject.plain(unsignedIn(this.#value(node))))
        : this.#scalar(node);
    return folding.comparison(operator, operand(left), operand(right));
  }
}

const OBJECTS = ['variable', 'function', 'string', 'compound', 'dereference', 'member', 'real', 'imaginary', 'lane'];

function isObject({ kind }: Expression): boolean {
  return OBJECTS.includes(kind);
}

function lanesOf({ type }: Expression): number {
  return type.kind === 'vector' ? type.length : 1;
}

function moved({ address, held }: Place, offset: number): Place {
  return { address: address === undefined ? undefined : address + BigInt(offset), held: held?.subarray(offset) };
}
