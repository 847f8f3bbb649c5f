// Each contender binds the functions of subject.c in its own usual way, and gives them the same names.
import { createRequire } from 'node:module';
import { GLUE, SUBJECT } from './fixtures.js';

async function ferrule() {
  const { alloc, load, registry, t } = await import('ferrule');
  const types = registry(`
    @Node = { next: *@Node, id: int32, weight: int32 };
    @Vector = { x: float, y: float, z: float };
  `);
  const functions = load(SUBJECT, { types }).bind({
    add: '(int32, int32) -> int32',
    mix: '(int32, double, uint8, float, int16, uint32) -> double',
    byte_at: '(*const uint8, int32) -> int32',
    first_node: '() -> *@Node',
    next_node: '(*@Node) -> *@Node',
    text_length: '(*char) -> int32',
    greeting: '() -> *char',
    divide: '(int32, *int32) -> int32',
    cross: '(@Vector, @Vector) -> @Vector',
    repeat: '((int32) -> int32, int32) -> int32',
  });
  const qsort = load('c').func('qsort', '(*void, size_t, size_t, (*int, *int) -> int) -> void');
  return {
    ...functions,
    weight_of: (node) => node.value.weight,
    sort: (numbers) => qsort(numbers, numbers.length, 4, (a, b) => a.value - b.value),
    add_async: functions.add.async,
    add_catching: load(SUBJECT).func('add', '(int32, int32) -> int32', { throws: true }),
    divide_into: load(SUBJECT).func('divide', '(int32, *{ remainder: int32 }) -> int32'),
    allocate_and_free: () => alloc(t.int).free(),
  };
}

async function koffi() {
  const { default: koffi } = await import('koffi');
  const library = koffi.load(SUBJECT);
  koffi.struct('Node', { next: 'void *', id: 'int32_t', weight: 'int32_t' });
  koffi.struct('Vector', { x: 'float', y: 'float', z: 'float' });
  koffi.struct('Remainder', { remainder: 'int32_t' });
  const offset = koffi.offsetof('Node', 'weight');
  const bigOffset = BigInt(offset);
  koffi.proto('int32_t Step(int32_t)');
  koffi.proto('int Compare(const void *, const void *)');
  const qsort = koffi.load('libc.so.6').func('void qsort(void *, size_t, size_t, Compare *)');
  const { int } = koffi.decode;
  const add = library.func('int32_t add(int32_t, int32_t)');
  return {
    add,
    repeat: library.func('int32_t repeat(Step *, int32_t)'),
    sort: (numbers) => qsort(numbers, numbers.length, 4, (a, b) => int(a) - int(b)),
    add_async: (a, b) =>
      new Promise((resolve, reject) => add.async(a, b, (error, sum) => (error ? reject(error) : resolve(sum)))),
    mix: library.func('double mix(int32_t, double, uint8_t, float, int16_t, uint32_t)'),
    byte_at: library.func('int32_t byte_at(const uint8_t *, int32_t)'),
    first_node: library.func('Node *first_node()'),
    next_node: library.func('Node *next_node(Node *)'),
    text_length: library.func('int32_t text_length(const char *)'),
    divide: library.func('int32_t divide(int32_t, _Out_ int32_t *)'),
    divide_into: library.func('int32_t divide(int32_t, _Out_ Remainder *)'),
    allocate_and_free: () => koffi.free(koffi.alloc('int', 1)),
    greeting: library.func('const char *greeting()'),
    cross: library.func('Vector cross(Vector, Vector)'),
    // Decoding one member by a type's name is several times quicker than decoding the struct, or using a type object.
    weight_of: (node) => koffi.decode(node, offset, 'int32_t'),
    // Quicker still, if one does the pointer arithmetic by hand.
    weight_by_hand: (node) => int(node + bigOffset),
  };
}

async function ferruleBlas(path) {
  const { loadFortran } = await import('ferrule/fortran');
  return { ddot: loadFortran(path).func('ddot', ['integer', 'real*8[]', 'integer', 'real*8[]', 'integer'], 'real*8') };
}

async function koffiBlas(path) {
  const { default: koffi } = await import('koffi');
  const ddot = koffi
    .load(path)
    .func('double ddot_(const int *, const double *, const int *, const double *, const int *)');
  // Typed arrays that are made once are quicker than `[n]`, which koffi copies.
  const [count, xStep, yStep] = [new Int32Array(1), new Int32Array(1), new Int32Array(1)];
  return {
    ddot(n, x, incx, y, incy) {
      count[0] = n;
      xStep[0] = incx;
      yStep[0] = incy;
      return ddot(count, x, xStep, y, yStep);
    },
  };
}

export const CONTENDERS = {
  ferrule: { bind: ferrule, blas: ferruleBlas, env: { FERRULE_FAST: '1' } },
  portable: { bind: ferrule, blas: ferruleBlas, env: { FERRULE_FAST: '0' } },
  koffi: { bind: koffi, blas: koffiBlas },
  glue: { bind: () => createRequire(import.meta.url)(GLUE) },
};
