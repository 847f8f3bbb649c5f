// Has the C compiler print every size, alignment, offset and constant that a generated module states.
import { execFileSync } from 'node:child_process';
import { CC } from '../support/native.js';

const PRELUDE = `
int printf(const char *, ...);
static void ferrule_bits(const void *object, unsigned long size) {
  int first = -1, count = 0;
  for (unsigned long bit = 0; bit < size * 8; bit++)
    if (((const unsigned char *)object)[bit / 8] >> bit % 8 & 1) { if (first < 0) first = bit; count++; }
  printf("%d %d\\n", first, count);
}
static void ferrule_text(const char *text, unsigned long size) {
  for (unsigned long i = 0; i < size; i++) printf("%02x", (unsigned char)text[i]);
  printf("\\n");
}`;

function constantFact({ name, kind, value }) {
  const live = `m[${JSON.stringify(name)}]`;
  if (kind === 'string') {
    const size = Buffer.byteLength(value);
    return [name, `ferrule_text(${name}, ${size + 1});`, `Buffer.from(${live} + '\\0').toString('hex')`];
  }
  if (kind === 'float') {
    const bits = `new BigUint64Array(Float64Array.of(${live}).buffer)[0]`;
    return [name, `printf("%llu\\n", (union { double d; unsigned long long u; }){ ${name} }.u);`, bits];
  }
  if (kind === 'pointer') return [name, `printf("%llu\\n", (unsigned long long)(${name}));`, `${live}?.address ?? 0`];
  // A size_t near its top reads as a negative number.
  const signed = `(${name}) < 0 || ${typeof value === 'number' ? `sizeof(${name}) == 8` : 0}`;
  return [name, `printf(${signed} ? "%lld\\n" : "%llu\\n", (long long)(${name}));`, `BigInt(${live})`];
}

function typeFacts({ name, size, members = [] }) {
  if (size === undefined) return [];
  const live = `m.types[${JSON.stringify(name)}]`;
  const memberFacts = members.map((member) => {
    const found = `member(${live}, '${member.name}')`;
    const label = `${name}.${member.name}`;
    if (member.bitWidth !== undefined) {
      const probe = `{ static const ${name} x = { .${member.name} = -1 }; ferrule_bits(&x, sizeof x); }`;
      return [label, probe, `${found}.offset * 8 + ${found}.bitOffset + ' ' + ${found}.bitWidth`];
    }
    const size = member.type.startsWith('[?') ? '0ul' : `sizeof(((${name} *)0)->${member.name})`;
    return [
      label,
      `printf("%lu %lu\\n", __builtin_offsetof(${name}, ${member.name}), ${size});`,
      `${found}.offset + ' ' + ${found}.type.size`,
    ];
  });
  // In the model a function is a pointer to one, and an array of unknown length is empty.
  const measured = `__typeof__(__builtin_choose_expr(__builtin_classify_type(*(${name} *)0) == 5 && sizeof(${name}) == 1 && ${size} == 8, (void *)0, *(${name} *)0))`;
  const own = `printf("%lu %lu\\n", sizeof(${measured}), __alignof__(${measured}));`;
  return [[name, own, `${live}.size + ' ' + ${live}.align`], ...memberFacts];
}

const MEMBER = `
function member(type, name, start = 0) {
  for (const each of type.members) {
    if (each.name === name) return { ...each, offset: start + each.offset };
    const inner = each.name === undefined && each.type.members && member(each.type, name, start + each.offset);
    if (inner) return inner;
  }
}`;

/** Each fact as C prints it and as the compiled `module` in `project` has it. `declarations` only lists the facts. */
export function factsOf(project, module, include, flags, declarations) {
  const constants = declarations.constants.map(constantFact);
  const types = declarations.types.flatMap(typeFacts);
  const facts = [...constants, ...types];
  // A macro may have a member's name, as `sa_handler` has, so the macros go once the constants are printed.
  const members = declarations.types.flatMap(({ members = [] }) => members.map(({ name }) => name));
  const lines = (list) => list.map(([, c]) => c).join('\n');
  const undefines = [...new Set(members)].filter((name) => name !== 'defined').map((name) => `#undef ${name}`);
  const source = `#include ${include}\n${PRELUDE}\nint main(void) {\n${lines(constants)}\n${undefines.join('\n')}\n${lines(types)}\n}`;
  const program = project.path(`judge-${module}`);
  execFileSync(CC, ['-w', ...flags, '-x', 'c', '-', '-o', program], { input: source, cwd: project.folder });
  const printed = execFileSync(program, { encoding: 'utf8', maxBuffer: 1 << 28 }).split('\n');
  const script = `import * as m from './${module}.js';${MEMBER}\nconsole.log([\n${facts.map(([, , js]) => js).join(',\n')}].join('\\n'));`;
  project.write(`judge-${module}.js`, script);
  const ours = project.run(`judge-${module}.js`).split('\n');
  const labelled = (values) => facts.map(([label], index) => `${label}: ${values[index]}`);
  return { theirs: labelled(printed), ours: labelled(ours) };
}
