/** Gathers the parts of a module, and encodes them. Within each kind of thing, imports are added first. */
import { Bytes } from './bytes.js';
import { Code, type StackType, TYPE_CODES } from './code.js';
import { checkLimit, MOST } from './limits.js';
import type { ValueType } from './operators.js';
import { customSection, PREAMBLE, SECTIONS } from './sections.js';

const KINDS = { function: 0, table: 1, memory: 2, global: 3, tag: 4 } as const;

const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const FUNCTION_NAMES = 1;
const END = 0x0b;

/** Entries that go into the module after their count. */
class Entries {
  count = 0;
  readonly bytes = new Bytes();

  add(): Bytes {
    this.count++;
    return this.bytes;
  }

  /** As a section, unless there are none. */
  writeTo(out: Bytes, id: number): void {
    if (this.count === 0) return;
    const count = new Bytes().unsigned(this.count);
    out.byte(id).unsigned(count.length + this.bytes.length);
    out.append(count.view()).append(this.bytes.view());
  }
}

export interface Encoded {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** For each body, in the order that they were added, the offset of its declarations and of its first instruction. */
  readonly bodyOffsets: readonly number[];
  readonly codeOffsets: readonly number[];
}

export class ModuleBuilder {
  private readonly typeIndices = new Map<string, number>();
  private readonly counts = { function: 0, table: 0, memory: 0, global: 0, tag: 0 };
  private readonly types = new Entries();
  private readonly imports = new Entries();
  private readonly functions = new Entries();
  private readonly memories = new Entries();
  private readonly globals = new Entries();
  private readonly exports = new Entries();
  private readonly elements = new Entries();
  private readonly bodies = new Entries();
  private readonly data = new Entries();
  private readonly names = new Entries();
  private readonly bodyOffsets: number[] = [];
  private readonly codeOffsets: number[] = [];

  /** The index of a function type. */
  type(parameters: readonly StackType[], results: readonly StackType[]): number {
    const key = `${parameters}:${results}`;
    const known = this.typeIndices.get(key);
    if (known !== undefined) return known;
    checkLimit('A function', parameters.length, 'parameters', MOST.parameters);
    const out = this.types.add().byte(FUNCTION_TYPE);
    for (const types of [parameters, results]) out.vector(types, (type) => out.byte(TYPE_CODES[type]));
    this.typeIndices.set(key, this.types.count - 1);
    return this.types.count - 1;
  }

  private startImport(module: string, name: string, kind: keyof typeof KINDS): Bytes {
    return this.imports.add().name(module).name(name).byte(KINDS[kind]);
  }

  importFunction(module: string, name: string, type: number): number {
    this.startImport(module, name, 'function').unsigned(type);
    return this.counts.function++;
  }

  /** A table of functions. */
  importTable(module: string, name: string, leastSize: number): number {
    this.startImport(module, name, 'table').byte(FUNCTION_REFERENCE).byte(0).unsigned(leastSize);
    return this.counts.table++;
  }

  importMemory(module: string, name: string, leastPages: number): number {
    this.startImport(module, name, 'memory').byte(0).unsigned(leastPages);
    return this.counts.memory++;
  }

  importTag(module: string, name: string, type: number): number {
    this.startImport(module, name, 'tag').byte(0).unsigned(type);
    return this.counts.tag++;
  }

  addMemory(leastPages: number): number {
    this.memories.add().byte(0).unsigned(leastPages);
    return this.counts.memory++;
  }

  /** One that can be set. */
  addGlobal(type: ValueType, value: number | bigint): number {
    const initial = new Code(0).constant(type, value).bytes.view();
    this.globals.add().byte(TYPE_CODES[type]).byte(1).append(initial).byte(END);
    return this.counts.global++;
  }

  /** Gives a function its index, so that others can call it. The name is for stack traces and profiles. */
  declareFunction(name: string, type: number): number {
    this.functions.add().unsigned(type);
    this.names.add().unsigned(this.counts.function).name(name);
    return this.counts.function++;
  }

  /** The body of the first declared function that has none yet. `subject` names it in an error. */
  addBody(code: Code, subject = 'A function'): void {
    const declarations = code.declarations();
    const size = declarations.length + code.offset + 1;
    checkLimit(subject, code.localCount, 'values in use at once', MOST.locals);
    checkLimit(subject, size, 'bytes of code', MOST.bodyBytes);
    const out = this.bodies.add().unsigned(size);
    this.bodyOffsets.push(out.length);
    this.codeOffsets.push(out.append(declarations).length);
    out.append(code.bytes.view()).byte(END);
  }

  export(name: string, kind: keyof typeof KINDS, index: number): void {
    this.exports.add().name(name).byte(KINDS[kind]).unsigned(index);
  }

  private startSegment(segments: Entries, at: number): Bytes {
    return segments.add().byte(0).byte(0x41).signed(at).byte(END);
  }

  /** Puts functions in the first table when the module is instantiated. */
  addElements(at: number, functions: readonly number[]): void {
    const out = this.startSegment(this.elements, at);
    out.vector(functions, (index) => out.unsigned(index));
  }

  /** Puts bytes in memory when the module is instantiated. */
  addData(at: number, bytes: Uint8Array): void {
    checkLimit('The module', this.data.bytes.length + bytes.length, 'bytes of data', MOST.moduleBytes);
    this.startSegment(this.data, at).sized(bytes);
  }

  encode(): Encoded {
    checkLimit('The module', this.imports.count, 'imports', MOST.imports);
    checkLimit('The module', this.counts.function, 'functions', MOST.functions);
    checkLimit('The module', this.exports.count, 'exports', MOST.exports);
    checkLimit('The module', this.data.count, 'pieces of data', MOST.dataSegments);
    const out = new Bytes().append(Uint8Array.from(PREAMBLE));
    this.types.writeTo(out, SECTIONS.type);
    this.imports.writeTo(out, SECTIONS.import);
    this.functions.writeTo(out, SECTIONS.function);
    this.memories.writeTo(out, SECTIONS.memory);
    this.globals.writeTo(out, SECTIONS.global);
    this.exports.writeTo(out, SECTIONS.export);
    this.elements.writeTo(out, SECTIONS.element);
    this.bodies.writeTo(out, SECTIONS.code);
    const bodiesStart = out.length - this.bodies.bytes.length;
    this.data.writeTo(out, SECTIONS.data);
    const names = new Bytes();
    this.names.writeTo(names, FUNCTION_NAMES);
    out.append(customSection('name', names.view()));
    checkLimit('The module', out.length, 'bytes', MOST.moduleBytes);
    const placed = (offsets: number[]) => offsets.map((offset) => bodiesStart + offset);
    return { bytes: out.view().slice(), bodyOffsets: placed(this.bodyOffsets), codeOffsets: placed(this.codeOffsets) };
  }
}
