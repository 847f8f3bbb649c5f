/** The values of Fortran's types, worked out from text such as `real*8[]`. What is not understood is `unknown`. */
import type { Bytes } from './buffers.js';
import type { HasPointer, Pointer } from './pointer.js';

/** A value of a complex type. */
export interface Complex {
  re: number;
  im: number;
}

type Nested<Value, Row> = readonly (Value | Row | Nested<Value, Row>)[];
type Memory<Typed> = Typed | Bytes | Pointer | HasPointer;

/** What an array argument takes: memory, which is not copied, or plain or nested arrays, which are written back. */
export type FortranArray<Value = number, Typed = Float64Array> =
  | Memory<Typed>
  | Nested<Value, Typed>
  | { readonly data: Memory<Typed> | readonly Value[]; readonly shape: readonly number[] };

/** What a scalar argument takes: a value, or a place from which to get one back. */
export type FortranScalar<Value = number, Typed = Float64Array> = Value | Memory<Typed> | Value[];

/** What a procedure argument takes: a JavaScript function, or native code. */
export type FortranProcedure<F = never> = F | { readonly address: bigint };

export type Squeeze<Text extends string, Done extends string = ''> = Text extends `${infer Word} ${infer Rest}`
  ? Squeeze<Rest, `${Done}${Word}`>
  : `${Done}${Text}`;

type Bits = { 1: 8; 2: 16; 4: 32; 8: 64; 16: 128 };
type Sized<Size extends keyof Bits> =
  `${Size}` | `${'int' | 'uint' | 'real' | 'logical'}${Bits[Size]}` | `c_${'int' | 'uint'}${Bits[Size]}_t`;
type Kinds = {
  1: Sized<1> | 'c_signed_char';
  2: Sized<2> | 'c_short';
  4: Sized<4> | 'c_int' | 'c_unsigned' | 'c_float' | 'c_float_complex';
  8:
    | Sized<8>
    | 'c_double'
    | 'c_double_complex'
    | 'c_long_long'
    | 'c_size_t'
    | 'c_intptr_t'
    | 'c_ptrdiff_t'
    | `kind(${string}d0)`;
  16: Sized<16> | '10';
};

/** 0 for a kind that only the run time knows. */
type KindOf<Selector> = Selector extends ''
  ? 4
  : Selector extends `(kind=${infer Name})` | `*${infer Name}`
    ? KindNamed<Name>
    : Selector extends `(${infer Name})`
      ? KindNamed<Name>
      : 0;
type KindNamed<Name> = {
  [Kind in keyof Kinds]: Name extends Kinds[Kind] ? Kind : never;
}[keyof Kinds] extends infer Found
  ? [Found] extends [never]
    ? 0
    : Found
  : never;

type Signed = { 1: Int8Array; 2: Int16Array; 4: Int32Array; 8: BigInt64Array; 16: never };
type Unsigned = { 1: Uint8Array; 2: Uint16Array; 4: Uint32Array; 8: BigUint64Array; 16: never };
type Floats = { 1: never; 2: never; 4: Float32Array; 8: Float64Array; 16: never };
type ArrayIn<Table, Kind> = Kind extends keyof Table ? Table[Kind] : Table[keyof Table];

type Facts<In, Out, Typed> = { in: In; out: Out; typed: Typed };
type Whole<Table, Kind> = Facts<
  number | bigint,
  Kind extends 0 ? number | bigint : Kind extends 8 | 16 ? bigint : number,
  ArrayIn<Table, Kind>
>;
type ComplexKind<Selector> = Selector extends '*8' ? 4 : Selector extends '*16' ? 8 : KindOf<Selector>;

/** Of a type in lower case, without blanks. */
export type Element<Text> = Text extends `integer${infer Selector}`
  ? Whole<Signed, KindOf<Selector>>
  : Text extends `real${infer Selector}`
    ? Facts<number, number, ArrayIn<Floats, KindOf<Selector>>>
    : Text extends `character${string}`
      ? Facts<string, string, never>
      : Text extends `logical${infer Selector}`
        ? Facts<boolean, boolean, ArrayIn<Signed, KindOf<Selector>>>
        : Text extends `complex${infer Selector}`
          ? Facts<Complex, Complex, ArrayIn<Floats, ComplexKind<Selector>>>
          : Text extends `unsigned${infer Selector}`
            ? Whole<Unsigned, KindOf<Selector>>
            : Text extends keyof Others
              ? Others[Text]
              : Facts<unknown, unknown, never>;

interface Others {
  doubleprecision: Facts<number, number, Float64Array>;
  doublecomplex: Facts<Complex, Complex, Float64Array>;
  byte: Whole<Signed, 1>;
  'type(c_ptr)': Facts<Pointer | HasPointer | ArrayBufferView | null, Pointer | null, never>;
}

type Absent<Attributes> = Attributes extends `${string},optional${string}` ? undefined | null : never;

/** What an argument takes. `Attributes` has a comma before each. */
export type Argument<Type, IsArray, Attributes> =
  Forms<Type, IsArray, Attributes> extends infer All ? Unnamed<All> : never;

/** A union that is made anew has no alias, which a user's declaration files would have to import. */
type Unnamed<Union> = Union extends unknown ? Union : never;

type Forms<Type, IsArray, Attributes> =
  | Absent<Attributes>
  | (IsArray extends true
      ? FortranArray<Element<Type>['in'], Element<Type>['typed']> | (Type extends `character${string}` ? string : never)
      : Attributes extends `${string},value${string}`
        ? Element<Type>['in']
        : FortranScalar<Element<Type>['in'], Element<Type>['typed']>);

/** Those at the end that take `undefined` may be left out. */
export type WithOptional<List, Tail extends unknown[] = []> = List extends [...infer Rest, infer Last]
  ? undefined extends Last
    ? WithOptional<Rest, [Last?, ...Tail]>
    : [...List, ...Tail]
  : Tail;

/** The type of an argument: text such as `'real*8[]'`, or the interface of a procedure. */
export type Item = string | { readonly parameters: readonly Item[]; readonly result?: string };

type Normal<Text extends string> = Squeeze<Lowercase<Text>>;

/** [type, bounds or false, attributes] */
type Parts<Text> = Text extends `${infer Type}[${infer Bounds}]${infer Attributes}`
  ? [Type, Bounds, Attributes]
  : Text extends `${infer Type},${infer Attributes}`
    ? [Type, false, `,${Attributes}`]
    : [Text, false, ''];

type Given<T> = T extends string
  ? Parts<Normal<T>> extends [infer Type, infer Bounds, infer Attributes]
    ? Type extends 'external'
      ? FortranProcedure | Absent<Attributes>
      : Argument<Type, Bounds extends false ? false : true, Attributes>
    : never
  : T extends { readonly parameters: infer List extends readonly unknown[] }
    ? FortranProcedure<(...args: { -readonly [I in keyof List]: Received<List[I]> }) => Returned<T>>
    : never;

type Returned<T> = T extends { readonly result: infer Text extends string }
  ? Text extends 'void'
    ? unknown
    : Element<Normal<Text>>['in']
  : unknown;

type Received<T> = T extends string
  ? Parts<Normal<T>> extends [infer Type, infer Bounds, infer Attributes]
    ?
        | Exclude<Absent<Attributes>, null>
        | (Bounds extends false ? Element<Type>['out'] : ReceivedArray<Element<Type>, Bounds>)
    : never
  : unknown;

type ReceivedArray<E extends Facts<unknown, unknown, unknown>, Bounds> = Bounds extends '' | `${string}*`
  ? Pointer<E['out']>
  : [E['typed']] extends [never]
    ? Pointer<E['out']>
    : E['typed'];

export type Arguments<List extends readonly unknown[]> = number extends List['length']
  ? unknown[]
  : WithOptional<{ -readonly [I in keyof List]: Given<List[I]> }>;

// biome-ignore lint/suspicious/noConfusingVoidType: it is a function's result
export type Result<Text extends string> = Text extends 'void' ? void : Element<Normal<Text>>['out'];

/** The value of a variable. An array is flat. */
export type Stored<Text extends string> =
  Normal<Text> extends `${infer Type}[${string}]` ? Element<Type>['out'][] : Element<Normal<Text>>['out'];
