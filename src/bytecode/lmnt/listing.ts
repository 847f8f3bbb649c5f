/** An archive as data and as text, in the words that the writer takes. */
import { failure } from '../../support/errors.js';
import { at, quoted } from '../input.js';
import { type Archive, DEF_FLAGS, DEF_SIZE, type Def, type Section } from './archive.js';
import { KINDS, NAMES, wide } from './opcodes.js';
import type { LmntFunction } from './types.js';

/** Of the values and instructions in a listing. Functions can share code, and sections values, without end. */
const MOST_LISTED = 2 ** 22;

function valuesOf({ data }: Archive, { offset, count }: Section, most = count): Float32Array {
  const start = data.byteOffset + offset;
  return new Float32Array(data.buffer.slice(start, start + 4 * Math.min(count, most)));
}

export function describeFunction(archive: Archive, { name, flags, args, results, defaults }: Def): LmntFunction {
  return {
    name,
    kind: flags & DEF_FLAGS.interface ? 'interface' : flags & DEF_FLAGS.extern ? 'extern' : 'code',
    args,
    results,
    get defaults() {
      return defaults === undefined ? undefined : valuesOf(archive, at(archive.sections, defaults), args);
    },
  };
}

/** The fewest digits that give this float back. */
export function floatText(value: number): string {
  if (Object.is(value, -0)) return '-0';
  for (let digits = 1; digits < 10 && Number.isFinite(value); digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

const listText = (values: Float32Array): string => Array.from(values, floatText).join(', ');

function slotText({ first, args, results }: Def, slot: number): string {
  if (slot < first) return `const${slot}`;
  const index = slot - first;
  return index < args
    ? `arg${index}`
    : index < args + results
      ? `out${index - args}`
      : `local${index - args - results}`;
}

function operandText({ defs }: Archive, def: Def, index: number, kind: string): string {
  const operand = at(def.code, index);
  if (kind === 's' || kind === 'i') return String(operand);
  if (kind === 't') return `L${wide(def.code, index)}`;
  if (kind === 'x') return quoted(at(defs, wide(def.code, index) / DEF_SIZE).name);
  if (kind === 'f') return listText(new Float32Array(Uint32Array.of(wide(def.code, index)).buffer));
  return slotText(def, operand);
}

function functionLines(archive: Archive, def: Def): string[] {
  const { code, args, results } = def;
  const locals = def.end - def.first - args - results;
  const { kind } = describeFunction(archive, def);
  const defaults = def.defaults === undefined ? '' : `, defaults in section ${def.defaults}`;
  const lines = ['', `${kind} ${quoted(def.name)}: args ${args}, results ${results}, locals ${locals}${defaults}`];
  const targets = new Set<number>();
  for (let start = 0; start < code.length; start += 4) {
    if (at(KINDS, at(code, start))[1] === 't') targets.add(wide(code, start + 2));
  }
  for (let pc = 0; pc <= code.length / 4; pc++) {
    if (targets.has(pc)) lines.push(`L${pc}:`);
    const op = code[4 * pc];
    if (op === undefined) break;
    const operands = [...at(KINDS, op)].flatMap((own, index) =>
      own === '-' ? [] : operandText(archive, def, 4 * pc + 1 + index, own),
    );
    lines.push(`${String(pc).padStart(6)}  ${at(NAMES, op).padEnd(10)}${operands.join(', ')}`.trimEnd());
  }
  return lines;
}

export function listArchive(archive: Archive): string {
  const { constants, sections, defs } = archive;
  const size =
    sections.reduce((sum, { count }) => sum + count, 0) +
    defs.reduce((sum, { code, name }) => sum + (code.length + name.length) / 4, 0);
  if (size + constants.length > MOST_LISTED)
    throw failure('LIMIT', `The listing would have over ${MOST_LISTED} entries`);
  return [
    `constants: ${listText(new Float32Array(constants.slice().buffer))}`.trimEnd(),
    ...sections.map((section, index) => `section ${index}: ${listText(valuesOf(archive, section))}`.trimEnd()),
    ...defs.flatMap((def) => functionLines(archive, def)),
    '',
  ].join('\n');
}
