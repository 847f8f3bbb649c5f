/** Turns a linked program into a WebAssembly module, which imports its memory and table from the host. */
import { checkLimit, MOST } from '../../wasm/limits.js';
import { type Encoded, ModuleBuilder } from '../../wasm/module.js';
import type { Linked, Signature, Site } from '../ir/model.js';
import { type Body, type Context, typeOf } from './body.js';
import { addTank, writeBurn } from './fuel.js';
import { writeFunction } from './function.js';
import { type EmitOptions, type Emitted, type ImportedFunction, JUMP_PARAMETERS, type Placement } from './model.js';
import { addData, addElements } from './segments.js';
import { calleeOf, type Survey, survey } from './survey.js';

export * from './model.js';

/** How an error starts that is about something at a place in the source. */
function subjectAt(site: Site | undefined, subject: string): string {
  return site === undefined ? subject : `${site.file}:${site.line}:${site.column}: ${subject}`;
}

function checkParameters({ parameters }: Signature, site: Site | undefined, subject: string): void {
  if (parameters.length > MOST.parameters)
    checkLimit(subjectAt(site, subject), parameters.length, 'parameters', MOST.parameters);
}

function sourceOf(symbol: string, placement: Placement): Pick<ImportedFunction, 'module' | 'name'> {
  if (symbol.startsWith('__system_')) return { module: 'system', name: symbol.slice('__system_'.length) };
  if (symbol.startsWith('__math_')) return { module: 'math', name: symbol.slice('__math_'.length) };
  return { module: placement.earlier.has(symbol) ? 'earlier' : 'natives', name: symbol };
}

/** The functions from outside that are called, pointed to or exported. */
function importsOf(linked: Linked, placement: Placement, surveys: readonly Survey[]): ImportedFunction[] {
  const called = new Set(surveys.flatMap(({ calls }) => calls.map(calleeOf)));
  const imports: ImportedFunction[] = [];
  for (const { symbol, signature, site } of linked.imports.values()) {
    const pointer = placement.pointers.get(symbol);
    if (signature === undefined || pointer === 0 || linked.definitions.has(symbol)) continue;
    if (pointer === undefined && !called.has(symbol) && !linked.exports.has(symbol)) continue;
    checkParameters(signature, site, symbol);
    imports.push({ ...sourceOf(symbol, placement), symbol, signature });
  }
  return imports;
}

/** Joins the notes on the bodies, now that their places are known. */
function notesOn(bodies: readonly Body[], { bodyOffsets, codeOffsets }: Encoded): Pick<Emitted, 'lines' | 'fuel'> {
  const offsets = [0];
  const sites: (Site | undefined)[] = [undefined];
  const fuel: number[] = [];
  const note = (offset: number, site: Site | undefined) => {
    if (offsets.at(-1) !== offset) offsets.push(offset);
    sites[offsets.length - 1] = site;
  };
  bodies.forEach((body, i) => {
    const start = codeOffsets[i] as number;
    // V8 places its own check of the stack before the first instruction.
    note(bodyOffsets[i] as number, body.site);
    for (const [j, offset] of body.offsets.entries()) note(start + offset, body.sites[j]);
    for (const offset of body.fuel) fuel.push(start + offset);
  });
  // What follows is `burn`.
  for (const offset of bodyOffsets.slice(bodies.length)) note(offset, undefined);
  return { lines: { offsets, sites }, fuel };
}

export function emit(linked: Linked, placement: Placement, options: EmitOptions = {}): Emitted {
  const surveys = [...linked.definitions.values()].filter((each) => each.kind === 'function').map(survey);
  const imports = importsOf(linked, placement, surveys);
  const module = new ModuleBuilder();
  const functions = new Map<string, number>();

  module.importMemory('machine', 'memory', 1);
  module.importTable('machine', 'table', 0);
  if (surveys.some(({ usesTag }) => usesTag)) module.importTag('machine', 'jump', module.type(JUMP_PARAMETERS, []));
  const trap = module.importFunction('machine', 'trap', module.type(['i32'], []));
  for (const each of imports)
    functions.set(each.symbol, module.importFunction(each.module, each.name, typeOf(module, each.signature)));
  const poll = options.fuel === false ? undefined : module.importFunction('machine', 'poll', module.type([], ['i32']));

  for (const { procedure, calls } of surveys) {
    const { symbol, name, signature, site } = procedure;
    checkParameters(signature, site, name);
    for (const call of calls) checkParameters(call.signature, call.site, 'the function that is called');
    functions.set(symbol, module.declareFunction(name, typeOf(module, signature)));
  }
  const tank = poll === undefined ? undefined : addTank(module, surveys, imports);
  const context: Context = { module, pointers: placement.pointers, identities: placement.identities, functions, trap };
  const bodies = surveys.map((each) => {
    const body = writeFunction(context, tank, each);
    module.addBody(body.code, subjectAt(each.procedure.site, each.procedure.name));
    return body;
  });
  if (tank !== undefined && poll !== undefined) module.addBody(writeBurn(tank, poll));

  for (const symbol of linked.exports) {
    const index = functions.get(symbol);
    if (index !== undefined) module.export(symbol, 'function', index);
  }
  addElements(module, functions, placement);
  addData(module, linked, placement);
  const encoded = module.encode();
  const eager = {
    functions: surveys.slice(0, linked.eager ?? 0).map(({ procedure }) => functions.get(procedure.symbol) as number),
    imported: (poll ?? trap + imports.length) + 1,
  };
  return { bytes: encoded.bytes, imports, eager, ...notesOn(bodies, encoded) };
}
