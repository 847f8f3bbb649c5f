// Each contender binds the functions of subject.c in its own usual way, and gives them the same names.
import { createRequire } from 'node:module';
import { GLUE, SUBJECT } from './fixtures.js';

async function ferrule() {
  const { load, registry } = await import('ferrule');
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
    cross: '(@Vector, @Vector) -> @Vector',
  });
  return { ...functions, weight_of: (node) => node.value.weight };
}

async function koffi() {
  const { default: koffi } = await import('koffi');
  const library = koffi.load(SUBJECT);
  koffi.struct('Node', { next: 'void *', id: 'int32_t', weight: 'int32_t' });
  koffi.struct('Vector', { x: 'float', y: 'float', z: 'float' });
  const offset = koffi.offsetof('Node', 'weight');
  return {
    add: library.func('int32_t add(int32_t, int32_t)'),
    mix: library.func('double mix(int32_t, double, uint8_t, float, int16_t, uint32_t)'),
    byte_at: library.func('int32_t byte_at(const uint8_t *, int32_t)'),
    first_node: library.func('Node *first_node()'),
    next_node: library.func('Node *next_node(Node *)'),
    text_length: library.func('int32_t text_length(const char *)'),
    greeting: library.func('const char *greeting()'),
    cross: library.func('Vector cross(Vector, Vector)'),
    // Decoding one member by a type's name is several times quicker than decoding the struct, or using a type object.
    weight_of: (node) => koffi.decode(node, offset, 'int32_t'),
  };
}

export const CONTENDERS = {
  ferrule: { bind: ferrule, env: { FERRULE_FAST: '1' } },
  portable: { bind: ferrule, env: { FERRULE_FAST: '0' } },
  koffi: { bind: koffi },
  glue: { bind: () => createRequire(import.meta.url)(GLUE) },
};
