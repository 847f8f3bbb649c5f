/**
 * The typed tree. It leaves none of C's rules to its reader: conversions, loads and decays are nodes, members are
 * offsets, initialisers are lists of stores, and jumps know their targets.
 *
 * Nesting is limited, but chains are not: `a + b + c` and `p->q->r` may be very deep along `left`, `operand` or
 * `callee`, `a = b = c` along `right`, and `a ? b : c ? d : e` along `otherwise`. Walk those with a loop.
 */
import type { Routine, Variable } from './symbols.js';
import type { Token } from './token.js';
import type { Callable, Enumerator, Integer, Member, Type } from './types.js';

export interface StringLiteral {
  /** `char`, or the type that its prefix names. */
  readonly element: Integer;
  /** Without the terminating zero. */
  readonly units: Uint8Array | Uint16Array | Uint32Array;
}

/** A floating value. */
export interface Real {
  /** The nearest double. */
  readonly value: number;
  /** Set if that is not the value itself, which only a type wider than `double` can cause. */
  readonly inexact?: true;
  /** With `inexact`: the value itself, `significand * 2 ** exponent`. */
  readonly exact?: { readonly significand: bigint; readonly exponent: number };
}

/** Where a bitfield lies, counting from the lowest bit of the byte at its offset. */
export interface Bits {
  readonly offset: number;
  readonly width: number;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';
export type ComparisonOperator = '==' | '!=' | '<' | '>' | '<=' | '>=';

/**
 * - `arithmetic`: between integer, enum, floating and complex types, but not to `bool`.
 * - `bool`: any scalar, compared with zero.
 * - `pointer`: between two pointers, or a pointer and an integer.
 * - `splat`: a scalar of a vector's element type, into every element.
 * - `bits`: the same bytes as another type, one of which is a vector.
 * - `same`: nothing changes but the type's name.
 */
export type Conversion = 'arithmetic' | 'bool' | 'pointer' | 'splat' | 'bits' | 'void' | 'same';

interface Typed<Kind extends string> {
  readonly kind: Kind;
  /** Only an lvalue's has qualifiers. */
  readonly type: Type;
  /** Its operator, or else its first token. */
  readonly token: Token;
}

/** Also characters, enumerators, `sizeof` and whatever else is known at once. `nullptr` is one of pointer type. */
export interface IntegerNode extends Typed<'integer'> {
  readonly value: bigint;
  readonly enumerator: Enumerator | undefined;
}

/** If its type is complex, this is the imaginary part, and the real one is zero. */
export interface FloatNode extends Typed<'float'> {
  readonly real: Real;
}

export interface StringNode extends Typed<'string'> {
  readonly literal: StringLiteral;
}

export interface VariableNode extends Typed<'variable'> {
  readonly variable: Variable;
}

export interface FunctionNode extends Typed<'function'> {
  readonly routine: Routine;
}

/** A cast to a union is the load of one of these. */
export interface CompoundLiteral extends Typed<'compound'> {
  readonly initializer: Initializer;
  /** Outside a function. Inside one it lives as long as its block, and is initialised each time that it is reached. */
  readonly isStatic: boolean;
}

/**
 * - `load`: the value of an lvalue.
 * - `address`: `&`. `decay`: the address of an array's first element, or of a function. The operand of a decay may be
 *   a member of a value that is no lvalue, as in `f().array`.
 * - `dereference`: the lvalue that a pointer points to. `a[i]` is the dereference of an `advance`.
 * - `not`: its operand is a `bool`. `complement` of a complex value is the conjugate.
 * - `real`, `imaginary`: a part of a complex operand, and an lvalue if that is one.
 */
export interface Unary
  extends Typed<'load' | 'address' | 'decay' | 'dereference' | 'negate' | 'complement' | 'not' | 'real' | 'imaginary'> {
  readonly operand: Expression;
}

/** `operand.member`, which is an lvalue if the operand is. `p->m` is a member of a dereference. */
export interface MemberNode extends Typed<'member'> {
  readonly operand: Expression;
  readonly member: Member;
  /** In bytes from the start of the operand, through any anonymous members. */
  readonly offset: number;
  readonly bits: Bits | undefined;
}

export interface Convert extends Typed<'convert'> {
  readonly operand: Expression;
  readonly conversion: Conversion;
  /** Whether it was written as a cast. */
  readonly explicit: boolean;
}

/** Both operands have its type, except that a shift's count keeps its own. */
export interface Arithmetic extends Typed<'arithmetic'> {
  readonly operator: ArithmeticOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** The operands have one type, or are both pointers. Vectors give a vector of 0 and -1. */
export interface Comparison extends Typed<'compare'> {
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** The operands are `bool`s. */
export interface Logical extends Typed<'logical'> {
  readonly operator: '&&' | '||';
  readonly left: Expression;
  readonly right: Expression;
}

/** A pointer, moved by a `ptrdiff_t` count of elements. `1 + p` has the pointer on the left too. */
export interface Advance extends Typed<'advance'> {
  readonly operator: '+' | '-';
  readonly left: Expression;
  readonly right: Expression;
  /** An element's size in bytes: a `size_t`, which is constant unless the element is a variable-length array. */
  readonly stride: Expression;
}

/** The count of elements from the pointer on the right to the one on the left. */
export interface Distance extends Typed<'distance'> {
  readonly left: Expression;
  readonly right: Expression;
  readonly stride: Expression;
}

/** An element of the vector on the left, and an lvalue if that is one. */
export interface Lane extends Typed<'lane'> {
  readonly left: Expression;
  readonly right: Expression;
}

/** The right has been converted to the type of the lvalue on the left. Its value is what the left then holds. */
export interface Assign extends Typed<'assign'> {
  readonly left: Expression;
  readonly right: Expression;
}

/** `left op= right`, `++` and `--`. The lvalue is found once, and `value` is stored in it. */
export interface Update extends Typed<'update'> {
  readonly operator: ArithmeticOperator;
  readonly left: Expression;
  /** The whole computation with its conversions, in which a `previous` node stands for what the lvalue held. */
  readonly value: Expression;
  /** Whether its own value is the previous one. */
  readonly postfix: boolean;
}

/** In an update's `value`, what its lvalue held. In the branches of `a ?: b`, the value of `a`. */
export interface Previous extends Typed<'previous'> {
  readonly of: Expression;
}

export interface Conditional extends Typed<'conditional'> {
  /** For `a ?: b`, this is `a`. It is evaluated first, and `condition` and `consequent` use it through `previous`. */
  readonly shared: Expression | undefined;
  /** A `bool`. */
  readonly condition: Expression;
  readonly consequent: Expression;
  readonly otherwise: Expression;
}

export interface Comma extends Typed<'comma'> {
  readonly operands: readonly Expression[];
}

export interface Call extends Typed<'call'> {
  /** A pointer to a function. A direct call's is the decay of a `function` node. */
  readonly callee: Expression;
  readonly signature: Callable;
  /** Converted to the parameters' types, or promoted. */
  readonly operands: readonly Expression[];
}

/**
 * A builtin that is no library function, by its whole name. Its operands are converted as for a call, so a `va_list`
 * is given by its address. `__builtin_va_arg` reads a value of the node's type.
 */
export interface Builtin extends Typed<'builtin'> {
  readonly name: string;
  readonly operands: readonly Expression[];
}

/** The size of a variable-length array. An operand is evaluated; without one, the type's own lengths are. */
export interface Size extends Typed<'size'> {
  readonly of: Type;
  readonly evaluated: Expression | undefined;
}

/** `({ ... })`: the statements, then the value. */
export interface StatementExpression extends Typed<'statements'> {
  readonly body: readonly Statement[];
  readonly value: Expression | undefined;
}

/** `&&label` */
export interface LabelAddress extends Typed<'label-address'> {
  readonly label: Label;
}

export type Expression =
  | IntegerNode
  | FloatNode
  | StringNode
  | VariableNode
  | FunctionNode
  | CompoundLiteral
  | Unary
  | MemberNode
  | Convert
  | Arithmetic
  | Comparison
  | Logical
  | Advance
  | Distance
  | Lane
  | Assign
  | Update
  | Previous
  | Conditional
  | Comma
  | Call
  | Builtin
  | Size
  | StatementExpression
  | LabelAddress;

/** One dimension of a range designator: the store is made `count` times, `stride` bytes apart. */
export interface Repeat {
  readonly count: number;
  readonly stride: number;
}

export interface Store {
  /** In bytes from the start of the object. */
  readonly offset: number;
  readonly bits: Bits | undefined;
  /** Of the part that is stored. A string that fills an array is cut to this, or padded with zeros. */
  readonly type: Type;
  /** Of that type, or a `string` node. It is evaluated once. `undefined` sets a part back to zero. */
  readonly value: Expression | undefined;
  readonly repeats: readonly Repeat[];
  /**
   * The value, folded. Every value in a static initialiser has it, but for two kinds: the load of a whole constant
   * object or compound literal, whose own initialiser gives the bytes, and the difference of two labels' addresses.
   */
  constant: Constant | undefined;
}

/** The object starts as zeros, and then the stores are made in order, so a later one overrides an earlier. */
export interface Initializer {
  readonly token: Token;
  readonly stores: readonly Store[];
  /** How many bytes a flexible array member's elements reach to, from the start of the object. Otherwise 0. */
  readonly extent: number;
}

interface Placed<Kind extends string> {
  readonly kind: Kind;
  readonly token: Token;
}

/** A scope. The empty statement is an empty block. */
export interface Block extends Placed<'block'> {
  readonly body: readonly Statement[];
}

export interface ExpressionStatement extends Placed<'expression'> {
  readonly expression: Expression;
}

/** A local variable is reached. An automatic one gets its room, if that varies, and then its `initializer`. */
export interface Declare extends Placed<'declare'> {
  readonly variable: Variable;
}

/** The declarator of a variably modified type is reached: evaluate each `VariableLength` that it brings in. */
export interface Measure extends Placed<'measure'> {
  readonly type: Type;
}

export interface Branch {
  readonly token: Token;
  /** A `bool`. */
  readonly condition: Expression;
  readonly body: Statement;
}

/** A whole chain of `if` and `else if`. */
export interface If extends Placed<'if'> {
  readonly branches: readonly Branch[];
  readonly otherwise: Statement | undefined;
}

/** `while`, `do` and `for`. The first clause of a `for` stands before it, in a block that holds both. */
export interface Loop extends Placed<'loop'> {
  /** False for `do`. */
  readonly testsFirst: boolean;
  /** A `bool`. */
  condition: Expression | undefined;
  readonly step: Expression | undefined;
  body: Statement;
}

export interface Switch extends Placed<'switch'> {
  /** A promoted integer. */
  readonly value: Expression;
  /** In order of value. */
  readonly cases: Case[];
  otherwise: Default | undefined;
  body: Statement;
}

/** Like every label, it marks a place among statements, and holds none. Its bounds are in the type of the switch. */
export interface Case extends Placed<'case'> {
  readonly low: bigint;
  readonly high: bigint;
}

export type Default = Placed<'default'>;

export interface Label {
  readonly kind: 'label';
  /** Its name: where it is defined or, until then, first used. */
  token: Token;
  addressTaken: boolean;
}

export interface Goto extends Placed<'goto'> {
  readonly target: Label;
}

/** `goto *address` */
export interface ComputedGoto extends Placed<'computed-goto'> {
  readonly address: Expression;
}

export interface Break extends Placed<'break'> {
  readonly target: Loop | Switch;
}

export interface Continue extends Placed<'continue'> {
  readonly target: Loop;
}

export interface Return extends Placed<'return'> {
  /** Converted to the function's result, even if that is `void`. */
  readonly value: Expression | undefined;
}

export interface AsmOperand {
  readonly name: string | undefined;
  readonly constraint: string;
  /** An lvalue if it is an output, or if its constraint allows only memory. */
  readonly expression: Expression;
}

export interface Asm extends Placed<'asm'> {
  readonly text: string;
  readonly isVolatile: boolean;
  readonly outputs: readonly AsmOperand[];
  readonly inputs: readonly AsmOperand[];
  readonly clobbers: readonly string[];
  readonly labels: readonly Label[];
}

export type Statement =
  | Block
  | ExpressionStatement
  | Declare
  | Measure
  | If
  | Loop
  | Switch
  | Case
  | Default
  | Label
  | Goto
  | ComputedGoto
  | Break
  | Continue
  | Return
  | Asm;

/** What has a fixed address. */
export type AddressBase = Variable | Routine | StringNode | CompoundLiteral | Label;

/** A pointer that is made from an integer is an `integer`. */
export type Constant =
  | { readonly kind: 'integer'; readonly value: bigint }
  | ({ readonly kind: 'float' } & Real)
  | { readonly kind: 'complex'; readonly real: Real; readonly imaginary: Real }
  | { readonly kind: 'string'; readonly literal: StringLiteral }
  | { readonly kind: 'address'; readonly base: AddressBase; readonly offset: bigint };
