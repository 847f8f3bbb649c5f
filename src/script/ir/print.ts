/** The listing: definitions as text to read, among the source lines that they come from. */
import { reversePostorder } from './flow.js';
import type { Block, Data, Definition, Procedure, Site, Value } from './model.js';
import type { Step } from './walk.js';

const BYTES_SHOWN = 64;
const LONGEST_LINE = 160;

/** `texts` has the sources, by the names of their files. */
export function printProgram(
  definitions: readonly Definition[],
  texts: ReadonlyMap<string, string> = new Map(),
): string {
  const split = new Map<string, string[]>();
  const lineAt = ({ file, line }: Site) => {
    if (!split.has(file)) split.set(file, texts.get(file)?.split('\n') ?? []);
    return split.get(file)?.[line - 1]?.slice(0, LONGEST_LINE).trim() ?? '';
  };
  const data = definitions.filter((definition) => definition.kind === 'data').map(printData);
  const functions = definitions.filter((definition) => definition.kind === 'function');
  return [data.join(''), ...functions.map((procedure) => printProcedure(procedure, lineAt))].filter(Boolean).join('\n');
}

function printData({ symbol, size, align, isConstant, pieces, relocations }: Data): string {
  const lines = [
    `${isConstant ? 'constant' : 'variable'} ${symbol}: size ${size}, align ${align}`,
    ...pieces.map(({ at, bytes }) => `  +${at}: ${printBytes(bytes)}`),
    ...relocations.map(({ at, symbol, offset }) => `  +${at}: &${symbol}${printOffset(offset)}`),
  ];
  return `${lines.join('\n')}\n`;
}

function printBytes(bytes: Uint8Array): string {
  const shown = Buffer.from(bytes.subarray(0, BYTES_SHOWN));
  const text = shown.toString('latin1');
  const printed = /^[\t\n -~]{2,}\0?$/.test(text)
    ? JSON.stringify(text).replace('\\u0000"', '\\0"')
    : shown.toString('hex').replace(/..(?!$)/g, '$& ');
  return bytes.length > BYTES_SHOWN ? `${printed} and ${bytes.length - BYTES_SHOWN} more` : printed;
}

function printOffset(offset: number): string {
  return offset === 0 ? '' : offset < 0 ? `${offset}` : `+${offset}`;
}

function printProcedure(procedure: Procedure, lineAt: (site: Site) => string = () => ''): string {
  const { symbol, signature, slots } = procedure;
  const parameters = signature.parameters.map((type, index) => `r${index}: ${type}`).join(', ');
  const lines = [`function ${symbol}(${parameters})${signature.result ? ` -> ${signature.result}` : ''}`];
  slots.forEach(({ size, align }, index) => {
    lines.push(`  slot${index}: size ${size}, align ${align}`);
  });
  const blocks = reversePostorder(procedure.blocks[0] as Block);
  const labels = new Map(blocks.map((block, index) => [block, `b${index}`]));
  const label = (block: Block) => labels.get(block) as string;
  let last: Site | undefined;
  for (const block of blocks) {
    lines.push(`${label(block)}:`);
    for (const step of [...block.instructions, block.exit]) {
      const { site } = step;
      if (site && (site.line !== last?.line || site.file !== last.file)) lines.push(printSite(site, lineAt(site)));
      last = site ?? last;
      lines.push(`    ${printStep(step, label)}`);
    }
  }
  return `${lines.join('\n')}\n`;
}

function printSite({ file, line, within, inlinedAt }: Site, text: string): string {
  const comment = `  ; ${file}:${line}${inlinedAt ? ` (${within}, inlined)` : ''}${text ? `: ${text}` : ''}`;
  // A file's control characters must not reach a terminal.
  return comment.replace(/\p{Cc}/gu, ' ');
}

export function printStep(step: Step, label: (block: Block) => string): string {
  const list = (...values: readonly Value[]) => values.map(printValue).join(', ');
  switch (step.op) {
    case 'set':
      return `r${step.register} = ${list(step.value)}`;
    case 'store':
      return `${printAccess(step)} = ${list(step.value)}`;
    case 'call': {
      const callee = step.callee.op === 'symbol' ? step.callee.symbol : `(${list(step.callee)})`;
      const operands = step.operands.map(printValue).join(', ');
      return `${step.register === undefined ? '' : `r${step.register} = `}call ${callee}(${operands})`;
    }
    case 'copy':
      return `copy ${list(step.to, step.from, step.size)}`;
    case 'fill':
      return `fill ${list(step.to, step.byte, step.size)}`;
    case 'reserve':
      return `r${step.register} = reserve ${list(step.size)}, align ${step.align}`;
    case 'mark':
      return `r${step.register} = mark`;
    case 'release':
      return `release ${list(step.mark)}`;
    case 'jump':
      return `goto ${label(step.target)}`;
    case 'branch':
      return `if ${list(step.condition)} goto ${label(step.consequent)} else ${label(step.otherwise)}`;
    case 'switch': {
      const cases = step.cases.map(
        ({ low, high, target }) => `\n      ${low === high ? low : `${low} ... ${high}`}: ${label(target)}`,
      );
      return `switch ${list(step.value)}${cases.join('')}\n      else ${label(step.otherwise)}`;
    }
    case 'return':
      return step.value ? `return ${list(step.value)}` : 'return';
    case 'trap':
      return `stop: ${step.reason}`;
    case 'setjmp':
      return `r${step.register} = setjmp ${list(step.buffer)}, goto ${label(step.target)}`;
    case 'longjmp':
      return `longjmp ${list(step.buffer, step.value)}`;
  }
}

function printAccess(access: { operator: string; address: Value; offset: number; isVolatile: boolean }): string {
  return `${access.isVolatile ? 'volatile ' : ''}${access.operator}[${printValue(access.address)}${printOffset(access.offset)}]`;
}

function printValue(value: Value): string {
  switch (value.op) {
    case 'constant': {
      const text = Object.is(value.value, -0) ? '-0' : String(value.value);
      return value.type[0] === 'f' && /^-?\d+$/.test(text) ? `${text}.0` : text;
    }
    case 'get':
      return `r${value.register}`;
    case 'symbol':
      return `&${value.symbol}${printOffset(value.offset)}`;
    case 'slot':
      return `&slot${value.slot}${printOffset(value.offset)}`;
    case 'load':
      return printAccess(value);
    case 'unary':
      return `${value.operator}(${printValue(value.operand)})`;
    case 'binary':
      return `${value.operator}(${printValue(value.left)}, ${printValue(value.right)})`;
    case 'select':
      return `(${printValue(value.condition)} ? ${printValue(value.consequent)} : ${printValue(value.otherwise)})`;
  }
}
