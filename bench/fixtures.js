// The native code that the benchmarks call.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export const SUBJECT = inProject('build/bench/libsubject.so');
export const GLUE = inProject('build/bench/glue.node');
export const MANY = inProject('build/bench/libmany.so');

const SPELLINGS = [
  ['int', 'int'],
  ['double', 'double'],
  ['*void', 'void *'],
  ['*char', 'const char *'],
  ['uint64', 'uint64_t'],
  ['float', 'float'],
  ['uint8', 'uint8_t'],
];

/** 2,000 functions of up to four parameters. No two have the same signature, so nothing can be reused. */
export function manyFunctions() {
  return Array.from({ length: 2000 }, (_, index) => {
    const types = [];
    for (let rest = index + 1; rest > 0; rest = Math.floor((rest - 1) / SPELLINGS.length)) {
      types.push(SPELLINGS[(rest - 1) % SPELLINGS.length]);
    }
    const name = `function${index}`;
    const signature = `(${types.map(([ours]) => ours).join(', ')}) -> int`;
    const prototype = `int ${name}(${types.map(([, c], position) => `${c} p${position}`).join(', ')})`;
    return { name, signature, prototype, unnamed: prototype.replace(/ p\d/g, '') };
  });
}

export function buildFixtures() {
  const compile = (output, ...args) =>
    execFileSync(process.env.CC || 'cc', ['-O2', '-shared', '-fPIC', '-pthread', ...args, '-o', output], {
      stdio: 'inherit',
    });
  mkdirSync(inProject('build/bench'), { recursive: true });
  compile(SUBJECT, inProject('bench/subject.c'));
  compile(GLUE, inProject('bench/glue.c'), SUBJECT, '-I', inProject('node_modules/node-api-headers/include'));
  const many = inProject('build/bench/many.c');
  const bodies = manyFunctions().map(({ prototype }, index) => `${prototype} { return ${index}; }\n`);
  writeFileSync(many, `#include <stdint.h>\n${bodies.join('')}`);
  compile(MANY, many, '-O0');
}
