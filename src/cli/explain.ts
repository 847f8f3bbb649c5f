/** `ferrule explain`: a type's layout, and for a function, where each value travels. */
import type { Command } from 'commander';
import { planCall } from '../abi/conventions.js';
import type { Location, Placement } from '../abi/plan.js';
import { SHADOW_SPACE } from '../abi/win64.js';
import { Registry, toStated } from '../signature/registry.js';
import { abridge } from '../support/describe.js';
import { layoutOf } from '../types/layout.js';
import { type AggregateType, type CType, calleeOf, type FunctionType, isAggregate } from '../types/model.js';
import { HOST, type Target, targetNamed } from '../types/target.js';
import { examples, json, table } from './output.js';

interface Options {
  readonly target: string;
  readonly types?: string;
  readonly json?: boolean;
}

/** The bits that a member or a gap takes. */
interface Span {
  readonly name?: string | undefined;
  readonly type?: CType;
  readonly padding?: true;
  readonly anonymous?: boolean | undefined;
  readonly bitStart: number;
  readonly bits: number;
  readonly isBitfield: boolean;
}

const WIDEST_VECTOR = 64;
const WIDENINGS = { sign: 'sign-extended', zero: 'zero-extended', double: 'as a double' } as const;

function describeLocation(location: Location): string {
  if (location.in === 'stack') return `stack+${location.offset}`;
  if (location.in === 'memory') return `memory, at the address in ${location.register}`;
  const { parts } = location;
  if (parts.length <= 1) return parts[0]?.register ?? 'nowhere';
  return parts.map(({ register, offset, size }) => `${register} (bytes ${offset}-${offset + size - 1})`).join(', ');
}

function explainCall(type: FunctionType, target: Target, abi: string | undefined) {
  const plan = planCall(type, { target, vectorSize: WIDEST_VECTOR }, abi);
  const parameters = type.parameters.map(({ name, type }, index) => ({
    name,
    type,
    ...(plan.parameters[index] as Placement),
  }));
  return {
    convention: plan.convention,
    parameters,
    result: { type: type.result, ...plan.result },
    stackSize: plan.stackSize,
    vectorCount: plan.vectorCount,
  };
}

function printCall({ convention, parameters, result, stackSize, vectorCount }: ReturnType<typeof explainCall>): string {
  const row = (
    label: string,
    { type, size, align, location, widen, byReference, alsoIn }: Placement & { type: CType },
  ): string[] => {
    const place = `${describeLocation(location)}${alsoIn ? ` and ${alsoIn}` : ''}${byReference ? ', as the address of a copy' : ''}`;
    const where = place + (widen && label !== 'result' ? `, ${WIDENINGS[widen]}` : '');
    return [label, abridge(String(type), 48), `${size}`, `${align}`, where];
  };
  const rows = parameters.map((parameter, index) =>
    row(`${index + 1}${parameter.name ? ` (${parameter.name})` : ''}`, parameter),
  );
  const notes = [
    ...(stackSize > 0 ? [`The arguments take ${stackSize} bytes of stack.`] : []),
    ...(convention === 'win64' ? [`The first ${SHADOW_SPACE} are the shadow space, which is the callee's.`] : []),
    ...(vectorCount === undefined ? [] : [`The callee is told how many vector registers are in use: ${vectorCount}.`]),
  ];
  return [table([['argument', 'type', 'size', 'align', 'where'], ...rows, row('result', result)]), ...notes].join('\n');
}

/** The members, with a row for each gap before, between or after them. */
function explainLayout(type: AggregateType, target: Target) {
  const { size, align, members } = layoutOf(type, target);
  const rows: Span[] = [];
  let end = 0;
  const pad = (until: number): void => {
    if (until > end)
      rows.push({ padding: true, bitStart: end, bits: until - end, isBitfield: end % 8 !== 0 || until % 8 !== 0 });
  };
  for (const { name, type: inner, offset, bitOffset, bitWidth, anonymous } of members) {
    const bitStart = offset * 8 + (bitOffset ?? 0);
    const bits = bitWidth ?? layoutOf(inner, target).size * 8;
    pad(bitStart);
    rows.push({ name, type: inner, anonymous, bitStart, bits, isBitfield: bitWidth !== undefined });
    end = Math.max(end, bitStart + bits);
  }
  pad(size * 8);
  const placed = rows.map(({ bitStart, bits, isBitfield, ...row }) => ({
    ...row,
    offset: Math.floor(bitStart / 8),
    ...(isBitfield ? { bitOffset: bitStart % 8, bitWidth: bits } : { size: bits / 8 }),
  }));
  return { type, size, align, members: placed };
}

function printLayout({ type, size, align, members }: ReturnType<typeof explainLayout>): string {
  const rows = members.map((member) => [
    'bitOffset' in member ? `${member.offset}, bit ${member.bitOffset}` : `${member.offset}`,
    'bitOffset' in member ? `${member.bitWidth} bit${member.bitWidth === 1 ? '' : 's'}` : `${member.size}`,
    member.padding ? '(padding)' : (member.name ?? (member.anonymous ? '(anonymous)' : '(unnamed)')),
    abridge(String(member.type ?? ''), 48),
  ]);
  return `${abridge(String(type))}: size ${size}, align ${align}\n${table([['offset', 'size', 'member', 'type'], ...rows])}`;
}

/** The structs and unions in a type by value, and those that it or its parameters point straight to. */
function aggregatesIn(root: CType): AggregateType[] {
  const outer = root.kind === 'function' ? [...root.parameters.map(({ type }) => type), root.result] : [root];
  const found = new Map<string, AggregateType>();
  const visit = (type: CType): void => {
    if (type.kind === 'array') visit(type.element);
    if (!isAggregate(type) || found.has(String(type))) return;
    found.set(String(type), type);
    for (const member of type.declared) visit(member.type);
  };
  for (const type of outer) visit(type.kind === 'pointer' ? type.to : type);
  return [...found.values()];
}

function explain(text: string, options: Options): void {
  const target = targetNamed(options.target);
  const { type, abi } = toStated(text, new Registry(target).define(options.types ?? ''));
  const { size, align } = layoutOf(type, target);
  const callee = calleeOf(type);
  const call = callee && explainCall(callee, target, abi);
  const layouts = aggregatesIn(callee ?? type).map((aggregate) => explainLayout(aggregate, target));
  if (options.json) {
    console.log(json({ type, target: target.name, size, align, call, layouts }));
    return;
  }
  const heading = call
    ? [`${type} on ${target.name}`, printCall(call)]
    : isAggregate(type)
      ? []
      : [`${type}: size ${size}, align ${align}`];
  console.log([...heading, ...layouts.map(printLayout)].join('\n\n'));
}

export function addExplain(program: Command): void {
  program
    .command('explain')
    .description("show a type's layout, and where a function's arguments go")
    .argument('<type>', 'signature text, or C')
    .option('--target <name>', 'the platform to explain it for', HOST.name)
    .option('--types <definitions>', 'named types, in either notation')
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      examples(
        "ferrule explain '(int, {x: float, y: float}) -> double'",
        "ferrule explain '{a: char, b: uint:3}'",
        "ferrule explain 'long double ldexpl(long double x, int exponent)'",
      ),
    )
    .action(explain);
}
