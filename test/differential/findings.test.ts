/** Shapes whose treatment by gcc is easy to get wrong, and which the generated cases meet only now and then. */
import { WINDOWS } from '../support/platform.js';
import { testSignatures } from './written.js';

const SIX = 'long, long, long, long, long, long';

testSignatures({
  'a packed aggregate of one vector fills the whole register': [
    '(!{v: v[4:float]}) -> !{v: v[4:float]}',
    '(!2:<v: v[16:sint16]>, !4:{v: [1:m512d]}) -> void',
  ],
  'a struct of padding alone takes a register if one is free': ['({e: {}, (int):3}, int) -> int'],
  'a struct of padding alone takes no room on the stack': [
    `(${SIX}, {e: {}, (int):3}, int) -> int`,
    `(${SIX}, int, ^64:{e: [0:int], (int):3}, int) -> int`,
  ],
  'a struct of padding alone takes no room in a va_list that JavaScript makes': [
    // On Windows, gcc's own caller and callee disagree about this one.
    ...(WINDOWS ? [] : ['(int; {e: {}, (int):3}, int) -> void']),
    '(int; int, ^64:{e: [0:int], (int):3}, string) -> void',
  ],
  'a struct of padding alone takes no room in a va_list from C, once the registers are used up': [
    `(${SIX}; {e: {}, (int):3}, int) -> void`,
    `(${SIX}; int, ^16:{e: {}, (int):3}, int) -> void`,
  ],
  "an open callback's va_list has its vector registers aligned, whatever the size of the frame": [
    '(int; v[4:int]) -> void',
    '(int, int; v[4:int]) -> void',
  ],
  'a large struct of padding alone is returned without a hidden pointer': ['(int) -> ^32:{e: {}, (int):3}'],
  'a struct of no size with a flexible array still aligns the stack': [
    `(${SIX}, int, {e: {}, rest: [?:longdouble]}, int) -> int`,
  ],
  'a bitfield as wide as an integer, moved off its alignment, sends the value to memory': [
    '(!{c: char, s: {b: int:16}}, int) -> !{c: char, s: {b: int:16}}',
    '(!2:{c: short, s: !2:{b: long:32}}, int) -> int',
    '({c: char, s: {d: char, e: char, (int):16}}, int) -> int',
  ],
  'that is not so if it is off its alignment in its own struct, or that struct is packed': [
    '(!{c: char, s: {d: char, b: int:16}}, int) -> int',
    '(!{c: char, s: !{b: int:16}}, int) -> int',
    '(!{c: char, s: {b: int:17}}, int) -> int',
  ],
  'the pragma is not the attribute: under it such a bitfield is still an integer, and an aligned member is capped': [
    '(!{c: char, s: !1:{b: int:16}}, int) -> int',
    '(!1:{c: char, i: int ^4}, !{c: char, i: int ^4}, int) -> int',
  ],
  "a typedef's alignment moves members, and may send the value to memory, but moves no argument": [
    '({a: int, b: (uint64 ^4)}, {a: long, b: (double ^4)}, int) -> {a: int, b: (uint64 ^4)}',
    `(${SIX}, int, (long ^32), ({a: [13:long]} ^16), int, (sint128 ^4)) -> ({a: [13:long]} ^64)`,
  ],
  'a union may hold anonymous structs alone': [
    '(<...{a: float, b: float}, ...{c: double}>) -> <...{a: int}, ...{c: long}>',
  ],
  'a frame may fill the shared one, outgrow it, or span pages': [
    '({a: [252:double]}, int, int) -> int',
    '({a: [253:double]}, int, int) -> int',
    '(string, (int) -> int) -> {a: [260:double], s: string}',
    '(int, {a: [600:double]}, double; float, {b: [17:long]}, string) -> {a: [3:char], b: [600:double]}',
  ],
  'a result may take both x87 registers, or one of each other bank': [
    '(longdouble) -> c[longdouble]',
    '() -> {a: float, b: float, c: int}',
    '() -> {a: long, b: float, c: float}',
  ],
});
