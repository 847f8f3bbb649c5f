/** What the host must know of a module, besides its code. It is all plain data. */
import type { ObjectNotes } from '../checks/objects/model.js';
import type { Checks } from '../checks/options.js';
import type { SourceTexts } from '../checks/report.js';
import type { ImportedFunction, Lines } from '../emit/model.js';
import type { Eager } from '../engine.js';
import type { Signature } from '../ir/model.js';

/** A declaration with external linkage, as far as another unit's must agree with it. */
export interface Declaration {
  readonly symbol: string;
  /** As C spells it. */
  readonly text: string;
  /** Those that agree have the same. It is empty where too little is said, as for a function with no prototype. */
  readonly shape: string;
  readonly kind: 'function' | 'data';
  /** `file:line:column`. */
  readonly place: string;
}

interface Entry {
  readonly symbol: string;
  /** What C calls it. */
  readonly name: string;
  /** `program` for a name that the sources give external linkage, `static` for their others, or else `library`. */
  readonly origin: 'program' | 'static' | 'library';
}

/** Some module of the instance exports it, under its symbol. */
export interface FunctionEntry extends Entry {
  readonly signature: Signature;
}

export interface DataEntry extends Entry {
  /** A pointer, with `ORIGIN` in it. */
  readonly address: number;
  readonly size: number;
}

export interface ImportEntry extends ImportedFunction {
  /** Of a native's first use, as `file:line:column`. It is empty for the others. */
  readonly place: string;
}

/** After code is added to an instance, the lists of symbols cover its earlier modules too. */
export interface Manifest<Interface = unknown> {
  /** The C library that it was linked with. */
  readonly library: string;
  /** The offset in memory at which this module's data ends. Memory must reach that far before it is instantiated. */
  readonly dataEnd: number;
  /** The least size of the table. */
  readonly tableSize: number;
  readonly functions: readonly FunctionEntry[];
  /** All that can change, and the constants that the program names. */
  readonly data: readonly DataEntry[];
  /** The place in the table of each function that has one. All of `functions` do. */
  readonly slots: readonly (readonly [symbol: string, slot: number])[];
  /** This module's own. */
  readonly imports: readonly ImportEntry[];
  /** What `__finalize` calls, in order. */
  readonly destructors: readonly string[];
  /** Of what the program defines. */
  readonly declarations: readonly Declaration[];
  /** How many translation units there have been. */
  readonly units: number;
  /** These three are of this module's own code, as `emit` gave them. */
  readonly lines: Lines;
  readonly fuel: readonly number[];
  readonly eager: Eager;
  /** Of a checked program. The sources are this module's own. */
  readonly checks?: { readonly names: Checks; readonly sources: SourceTexts; readonly objects?: ObjectNotes };
  /** The types of the program's functions and variables, as the caller of the driver described them. */
  readonly interface: Interface;
}
