/** The `__atomic` and `__sync` builtins. A script has one thread, so they are plain reads and writes. */
import { unqualified } from '../../c/basic-types.js';
import type { ArithmeticOperator, Builtin } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import type { Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { type Argument, callHelper } from './calls.js';
import { converted } from './conversions.js';
import { fill, pointerTo } from './memory.js';
import { arithmetic, comparison, complement } from './operators.js';
import { evaluateArguments } from './order.js';
import { frozen, held, read, write } from './places.js';
import { type Memory, memoryAt, NOTHING, type Operand, size, TYPES } from './shapes.js';
import { binary, i32, i64, not } from './values.js';

const OPERATORS: Readonly<Record<string, ArithmeticOperator>> = {
  add: '+',
  sub: '-',
  and: '&',
  nand: '&',
  or: '|',
  xor: '^',
};

export function atomic(b: Builder, node: Builtin): Operand {
  const name = node.name.replace(/^__(?:atomic|sync)_/, '');
  const given = evaluateArguments(b, node.operands).map(({ value, type }) => ({ value: held(b, value), type }));
  const [first, second, third] = given as [Argument, Argument, Argument];
  if (name === 'synchronize' || name.endsWith('fence')) return NOTHING;
  if (name === 'is_lock_free') return binary('le_u', first.value as Value, 8);
  const type = first.type.kind === 'pointer' ? unqualified(first.type.to) : TYPES.char;
  const at = ({ value }: Argument) => memoryAt(value as Value);
  const object = at(first);
  const current = () => frozen(b, read(b, object, type), type);
  const exchange = (value: Operand) => {
    const before = current();
    write(b, object, type, value);
    return before;
  };
  switch (name) {
    case 'load_n':
      return current();
    case 'exchange_n':
    case 'lock_test_and_set':
      return exchange(second.value);
    case 'test_and_set': {
      const before = b.snapshot(binary('ne', read(b, object, TYPES.char) as Value, 0));
      write(b, object, TYPES.char, i32(1));
      return before;
    }
    case 'compare_exchange_n':
      return compareExchange(b, object, type, at(second), third.value);
    case 'compare_exchange':
      return compareExchange(b, object, type, at(second), read(b, at(third), type));
    case 'bool_compare_and_swap':
    case 'val_compare_and_swap': {
      const before = current();
      const isEqual = b.snapshot(comparison(b, '==', type, before, second.value));
      b.when(isEqual, () => write(b, object, type, third.value));
      return name.startsWith('bool') ? isEqual : before;
    }
    case 'store_n':
      write(b, object, type, second.value);
      return NOTHING;
    case 'load':
      write(b, at(second), type, read(b, object, type));
      return NOTHING;
    case 'store':
      write(b, object, type, read(b, at(second), type));
      return NOTHING;
    case 'exchange':
      write(b, at(third), type, exchange(read(b, at(second), type)));
      return NOTHING;
    case 'clear':
    case 'lock_release':
      fill(b, pointerTo(object), i32(0), name === 'clear' ? 1 : size(type));
      return NOTHING;
    default:
      return modify(b, name, object, type, second);
  }
}

/** `fetch_add`, `add_fetch`, `fetch_and_add` and `add_and_fetch`, and likewise for the other operators. */
function modify(b: Builder, name: string, object: Memory, type: Type, operand: Argument): Operand {
  const words = name.split('_');
  const givesOld = words[0] === 'fetch';
  const word = (givesOld ? words.at(-1) : words[0]) as string;
  const before = frozen(b, read(b, object, type), type);
  const value = converted(b, operand.value, operand.type, type);
  const combined = arithmetic(b, OPERATORS[word] as ArithmeticOperator, type, before, value);
  const after = held(b, word === 'nand' ? complement(b, type, combined) : combined);
  write(b, object, type, after);
  return givesOld ? before : after;
}

/** Objects are compared as bytes. */
function compareExchange(b: Builder, object: Memory, type: Type, expected: Memory, desired: Operand): Value {
  const { voidPointer, unsignedChar, unsignedShort, unsignedInt, unsignedLong, int } = TYPES;
  const word = [unsignedChar, unsignedShort, unsignedInt, unsignedLong].find((own) => own.size === size(type));
  const pointer = (place: Memory): [Value, Type] => [pointerTo(place), voidPointer];
  const difference = word
    ? comparison(b, '!=', word, read(b, object, word), read(b, expected, word))
    : callHelper(b, 'memcmp', int, pointer(object), pointer(expected), [i64(size(type)), unsignedLong]);
  const isEqual = b.snapshot(not(difference as Value));
  b.when(isEqual, () => write(b, object, type, desired));
  b.when(not(isEqual), () => write(b, expected, type, read(b, object, type)));
  return isEqual;
}
