/** Binary operators on known operands, for lowering and the optimiser. A mnemonic is an operator without its type. */

export function compare<T>(mnemonic: string, a: T, b: T): boolean | undefined {
  switch (mnemonic.slice(0, 2)) {
    case 'eq':
      return a === b;
    case 'ne':
      return a !== b;
    case 'lt':
      return a < b;
    case 'gt':
      return a > b;
    case 'le':
      return a <= b;
    case 'ge':
      return a >= b;
    default:
      return undefined;
  }
}

/** What would trap has no result. The caller wraps the rest to its type. */
export function onIntegers(mnemonic: string, left: bigint, right: bigint, width: number): bigint | boolean | undefined {
  const isUnsigned = mnemonic.endsWith('_u');
  const a = isUnsigned ? BigInt.asUintN(width, left) : left;
  const b = isUnsigned ? BigInt.asUintN(width, right) : right;
  switch (mnemonic) {
    case 'add':
      return a + b;
    case 'sub':
      return a - b;
    case 'mul':
      return a * b;
    case 'div_s':
    case 'div_u':
      return b === 0n || (b === -1n && a === -1n << BigInt(width - 1)) ? undefined : a / b;
    case 'rem_s':
    case 'rem_u':
      return b === 0n ? undefined : a % b;
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'shl':
      return a << (b & BigInt(width - 1));
    case 'shr_s':
    case 'shr_u':
      return a >> (b & BigInt(width - 1));
    default:
      return compare(mnemonic, a, b);
  }
}
