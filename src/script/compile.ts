/** The driver: from sources to a module, for a new instance or for a live one. */

import { placeOf } from '../c/diagnostics.js';
import type { Unit } from '../c/parse/index.js';
import type { Preprocessed } from '../c/preprocess/index.js';
import { type Diagnostic, diagnosticOf } from '../c/review/index.js';
import { failure, isCodedError } from '../support/errors.js';
import { ObjectPasses } from './checks/objects/index.js';
import { HELPERS, TABLES, tracksObjects } from './checks/objects/model.js';
import type { Checks } from './checks/options.js';
import { textsOf } from './checks/report.js';
import { measureStack, withoutInlining } from './checks/stack-use.js';
import { expandMarks } from './checks/values/expansion.js';
import { valueChecker } from './checks/values/index.js';
import { trackingHelpers, trackValues } from './checks/values/tracking.js';
import { CompileError } from './compile-error.js';
import { type Debugging, instrument, keptForDebugging } from './debug/instrument.js';
import { Notes } from './debug/notes.js';
import { withSourceMap } from './debug/source-map.js';
import { emit } from './emit/index.js';
import type { Manifest } from './format/manifest.js';
import { printProgram } from './ir/print.js';
import { mayRecurse } from './ir/recursion.js';
import { standardLibrary } from './library/index.js';
import { type Part, partOf } from './link/declarations.js';
import { type LinkOptions, link, type Program } from './link/index.js';
import { SHADOWED } from './link/linker.js';
import { listSymbols } from './link/manifest.js';
import { type Pinned, place, type Room } from './link/placement.js';
import { replaceIn } from './link/replace.js';
import { lower } from './lower/index.js';
import { ORIGIN } from './machine.js';
import { type Level, optimize } from './optimize/index.js';
import { type SourceInput, type SourceOptions, type Translated, translate } from './translate.js';

export type { Room } from './link/placement.js';
export { preprocessedText, type SourceInput } from './translate.js';

export interface BuildOptions extends SourceOptions {
  /** 2 unless it is given. */
  readonly optimize?: Level | undefined;
  /** Functions that come from the host even if the C library has them. */
  readonly natives?: readonly string[] | undefined;
  /** For a program that is only run: nothing of its own is exported, and no code can be added to it. It is faster. */
  readonly isSealed?: boolean | undefined;
  /** False for a module that will never have a time limit. */
  readonly fuel?: boolean | undefined;
  readonly checks?: Checks | undefined;
}

/** Says what the units define and use, in plain data that JSON can hold. `symbols` is the rest of the manifest. */
type Describe<Interface> = (units: readonly Unit[], symbols: Omit<Manifest, 'interface'>) => Interface;

export interface Compiled<Interface = unknown> {
  /** The module, without the manifest. */
  readonly bytes: Uint8Array;
  readonly manifest: Manifest<Interface>;
  readonly warnings: readonly Diagnostic[];
  /** What `replaceCode` links again. A module that was loaded has none. */
  readonly parts: readonly Part[] | undefined;
  /** Whether its calls may nest without bound. It is known only of a sealed program. */
  readonly mayRecurse?: boolean;
  /** Where its literals are, which the manifest does not list. Later modules of an instance share them. */
  readonly literals?: ReadonlyMap<string, number>;
  /** Of a debug build, unless it was loaded. */
  readonly debugging?: Debugging | undefined;
}

interface Lowered {
  readonly notes: Notes | undefined;
  readonly translated: Translated;
  readonly parts: Part[];
  /** How many units there have been, with these. */
  readonly units: number;
}

export function compileProgram<T>(
  inputs: readonly SourceInput[],
  options: BuildOptions,
  describe: Describe<T>,
): Compiled<T> {
  const lowered = lowerAll(inputs, options, 0);
  const compiled = finish(linkWith(lowered.parts, options), lowered, options, describe);
  return { ...compiled, parts: options.isSealed ? undefined : lowered.parts };
}

/** The errors that compiling would throw, short of a limit of WebAssembly's, and the warnings. */
export function checkProgram(inputs: readonly SourceInput[], options: BuildOptions): readonly Diagnostic[] {
  let warnings: readonly Diagnostic[] = [];
  try {
    const { parts, translated } = lowerAll(inputs, options, 0);
    warnings = translated.warnings;
    linkWith(parts, options);
    return warnings;
  } catch (error) {
    if (error instanceof CompileError) return [...warnings, ...error.diagnostics];
    throw error;
  }
}

/** The program's own functions and data as they are after optimising, among the lines that they come from. */
export function listProgram(inputs: readonly SourceInput[], options: BuildOptions): string {
  const { parts, translated } = lowerAll(inputs, { ...options, debug: false }, 0);
  const program = linkWith(parts, options);
  const { definitions } = optimize(program, options.optimize ?? 2);
  const isShown = ({ symbol }: { symbol: string }) =>
    !program.fromLibrary.has(symbol) && !/^__(initial|final)ize$/.test(symbol);
  const texts = new Map(textsOf(translated.sources));
  return printProgram([...definitions.values()].filter(isShown), texts);
}

/**
 * A further module for a live instance, whose latest is `earlier`. It imports the program's earlier functions by their
 * symbols, and has its own copy of the library's, which share the library's data. The host calls its `__initialize`,
 * and from then on uses its exports in place of any earlier ones of those names.
 */
export function addCode<T>(
  earlier: Compiled,
  inputs: readonly SourceInput[],
  options: BuildOptions,
  room: Room,
  describe: Describe<T>,
): Compiled<T> {
  if (earlier.manifest.library !== standardLibrary().id) {
    throw failure(
      'UNSUPPORTED',
      'code cannot be added to a module that another release of Ferrule saved. Compile it again',
    );
  }
  const lowered = lowerAll(inputs, options, earlier.manifest.units);
  const manifest = makeWayFor(lowered.parts, earlier.manifest);
  // The library's state decides which of its parts there must be, such as the one that flushes streams.
  const keep = manifest.data.filter(({ origin }) => origin === 'library').map(({ symbol }) => symbol);
  const program = linkWith(lowered.parts, options, { earlier: manifest, keep });
  const functions = new Set(
    manifest.functions.filter(({ origin }) => origin !== 'library').map(({ symbol }) => symbol),
  );
  const compiled = finish(program, lowered, options, describe, {
    manifest,
    pinned: { ...pinsOf(manifest, earlier), functions, room },
  });
  return { ...compiled, parts: earlier.parts && [...earlier.parts, ...lowered.parts] };
}

/**
 * The whole program again, with the functions that the inputs define in place of those of their names. Data and the
 * places in the table stay. The host treats the module as one of `addCode`'s; it imports nothing from earlier ones.
 */
export function replaceCode<T>(
  earlier: Compiled,
  inputs: readonly SourceInput[],
  options: BuildOptions,
  room: Room,
  describe: Describe<T>,
): Compiled<T> {
  if (!earlier.parts) {
    throw failure(
      'UNSUPPORTED',
      'a function cannot be replaced in a module that was loaded. Compile the program from its source',
    );
  }
  const lowered = lowerAll(inputs, options, earlier.manifest.units, true);
  const { parts, moved } = replaceIn(earlier.parts, lowered.parts);
  const data = earlier.manifest.data.filter(({ symbol }) => !moved.has(symbol));
  const manifest = makeWayFor(lowered.parts, { ...earlier.manifest, data });
  const { addresses, slots } = pinsOf(manifest, earlier);
  for (const symbol of moved) addresses.delete(symbol);
  const constructed = new Set(earlier.parts.flatMap(({ constructors }) => constructors.map(({ symbol }) => symbol)));
  // Memory may hold a pointer to any function that has a place in the table.
  const keep = [...slots.keys(), ...manifest.data.map(({ symbol }) => symbol)];
  const program = linkWith(parts, options, { constructed, keep });
  const pinned = { addresses, slots, functions: new Set<string>(), room };
  return { ...finish(program, lowered, options, describe, { manifest, pinned }), parts };
}

function lowerAll(
  inputs: readonly SourceInput[],
  options: BuildOptions,
  before: number,
  keepsStatics = false,
): Lowered {
  const translated = translate(inputs, options);
  try {
    const notes = options.debug ? new Notes() : undefined;
    const parts = translated.units.map((unit, index) => {
      const id = String(before + index + 1);
      const checker = options.checks && valueChecker(options.checks, unit, id);
      const own = notes?.addUnit(unit, translated.preprocessed[index] as Preprocessed);
      return partOf(
        unit,
        lower(unit, { id, checker, keepsStatics, notes: own }),
        translated.files[index] as string,
        id,
      );
    });
    return { notes, translated, parts, units: before + parts.length };
  } catch (error) {
    throw isCodedError(error) && placeOf(error)
      ? new CompileError([...translated.warnings, diagnosticOf(error)])
      : error;
  }
}

function linkWith(parts: readonly Part[], options: BuildOptions, more?: Partial<LinkOptions>): Program {
  const { natives, isSealed, checks } = options;
  const keep = [
    ...(more?.keep ?? []),
    ...(options.debug ? keptForDebugging(parts) : []),
    ...(checks ? trackingHelpers(checks) : []),
    ...(tracksObjects(checks) ? Object.values(HELPERS) : []),
  ];
  const program = link(parts, { library: standardLibrary(), natives, isSealed, ...more, keep });
  return checks ? trackValues(program, checks, more?.keep !== undefined) : program;
}

function pinsOf(
  { data, slots }: Manifest,
  { literals = new Map() }: Compiled,
): { addresses: Map<string, number>; slots: Map<string, number> } {
  const addresses = new Map(literals);
  for (const { symbol, address } of data) addresses.set(symbol, address);
  return { addresses, slots: new Map(slots) };
}

/** Where new code takes a name from the library, what the library had under that name keeps its place. */
function makeWayFor(parts: readonly Part[], manifest: Manifest): Manifest {
  const own = new Set(
    [...manifest.functions, ...manifest.data].filter(({ origin }) => origin !== 'library').map(({ symbol }) => symbol),
  );
  const defined = parts.flatMap(({ definitions }) => definitions.map(({ symbol }) => symbol));
  const taken = new Set(defined.filter((symbol) => !own.has(symbol) && standardLibrary().unitOf(symbol) !== undefined));
  const allocator = ['malloc', 'free'].find((symbol) => taken.has(symbol));
  if (allocator)
    throw failure('REDEFINED', `'${allocator}' cannot be defined in a live instance, whose heap is in use`);
  const nameOf = (symbol: string) => (taken.has(symbol) ? symbol + SHADOWED : symbol);
  return {
    ...manifest,
    functions: manifest.functions.filter(({ symbol }) => !taken.has(symbol)),
    data: manifest.data.map((entry) => ({ ...entry, symbol: nameOf(entry.symbol) })),
    slots: manifest.slots.map(([symbol, slot]) => [nameOf(symbol), slot]),
  };
}

function finish<T>(
  program: Program,
  { notes, translated, units }: Lowered,
  options: BuildOptions,
  describe: Describe<T>,
  live?: { readonly manifest: Manifest; readonly pinned: Pinned },
): Omit<Compiled<T>, 'parts'> {
  const { checks } = options;
  const level = notes ? 0 : (options.optimize ?? 2);
  const objects = tracksObjects(checks) ? new ObjectPasses(checks, live?.manifest.checks?.objects) : undefined;
  const identified = objects?.identify(program) ?? program;
  const measures = checks?.includes('stack');
  const fast = optimize(measures ? withoutInlining(identified) : identified, level);
  const checked = objects?.check(fast) ?? fast;
  const improved = measures ? measureStack(checked) : checked;
  const plain = checks?.includes('uninitialized') && level > 0 ? expandMarks(improved) : improved;
  const { linked: optimized, debugging } = notes ? instrument(plain, notes) : { linked: plain, debugging: undefined };
  const layout = place(optimized, live?.pinned, objects && TABLES.end);
  const identities = objects?.number(optimized, layout);
  const emitted = emit(optimized, { ...layout, identities }, { fuel: options.fuel ?? true });
  const symbols = {
    library: standardLibrary().id,
    units,
    ...listSymbols(program, optimized, layout, emitted, live?.manifest),
    ...(checks && {
      checks: { names: checks, sources: textsOf(translated.sources), ...(objects && { objects: objects.notes }) },
    }),
  };
  const manifest = { ...symbols, interface: describe(translated.units, symbols) };
  const literals = new Map([...layout.pointers].filter(([, pointer]) => pointer >= ORIGIN));
  for (const { symbol } of manifest.data) literals.delete(symbol);
  const bytes = debugging ? withSourceMap(emitted.bytes, emitted.lines, translated.sources) : emitted.bytes;
  const compiled = { bytes, manifest, warnings: translated.warnings, literals, debugging };
  return options.isSealed ? { ...compiled, mayRecurse: mayRecurse(optimized) } : compiled;
}
