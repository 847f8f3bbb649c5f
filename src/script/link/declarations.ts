/** Checks that units agree on what they share. A native linker lets a mismatch pass, and the program then misbehaves. */
import { positionOf } from '../../c/diagnostics.js';
import { sizeOf } from '../../c/layout.js';
import type { Unit } from '../../c/parse/index.js';
import { spell } from '../../c/print.js';
import { isComplete } from '../../c/relations.js';
import type { Routine, Variable } from '../../c/symbols.js';
import { siteOf } from '../../c/token.js';
import type { Type } from '../../c/types.js';
import type { Declaration } from '../format/manifest.js';
import type { ObjectFile } from '../ir/model.js';
import { SCRIPT_TARGET } from '../machine.js';
import { linkError, placeText } from './errors.js';

/** A unit's object, and the declarations of what it defines and uses. */
export interface Part extends ObjectFile {
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** The name of its source. */
  readonly file: string;
  /** The id of its unit or, if it replaces part of another, of that one. */
  readonly home: string;
}

export function partOf(unit: Unit, object: ObjectFile, file: string, id: string): Part {
  const wanted = new Set([...object.definitions, ...object.references].map(({ symbol }) => symbol));
  const declarations = new Map<string, Declaration>();
  for (const entity of unit.declared) {
    if (!('linkage' in entity) || entity.linkage !== 'external') continue;
    const symbol = entity.label ?? entity.name.text;
    if (wanted.has(symbol)) declarations.set(symbol, declarationOf(symbol, entity));
  }
  return { ...object, declarations, file, home: id };
}

function declarationOf(symbol: string, { kind, type, name }: Routine | Variable): Declaration {
  const place = placeText(positionOf(siteOf(name)));
  return {
    symbol,
    text: spell(type, name.text),
    shape: type.kind === 'void' ? '' : shapeOf(type),
    kind: kind === 'function' ? kind : 'data',
    place,
  };
}

/** Types that are held and passed alike have one shape, as `int` and `unsigned` do. A `?` stands for what is not said. */
function shapeOf(type: Type): string {
  switch (type.kind) {
    case 'void':
      return 'void';
    case 'function': {
      if (!type.prototyped) return '';
      const parameters = type.parameters.map((parameter) => passedShapeOf(parameter.type));
      return [passedShapeOf(type.result), ...parameters, type.variadic ? '...' : '.'].join(' ');
    }
    case 'array':
      return `${shapeOf(type.element)} [ ${type.length ?? '?'}`;
    case 'pointer':
      return 'integer8';
    default:
      return isComplete(type) ? `${type.kind === 'enum' ? 'integer' : type.kind}${sizeOf(type, SCRIPT_TARGET)}` : '?';
  }
}

function passedShapeOf(type: Type): string {
  return shapeOf(type).replace(/^integer[12]$/, 'integer4');
}

function agree(a: Declaration, b: Declaration): boolean {
  if (a.kind !== b.kind) return false;
  const [ours, theirs] = [a.shape.split(' '), b.shape.split(' ')];
  if (a.shape === '' || b.shape === '') return true;
  return (
    ours.length === theirs.length && ours.every((word, i) => word === theirs[i] || word === '?' || theirs[i] === '?')
  );
}

export function checkAgreement(later: Declaration | undefined, earlier: Declaration | undefined): void {
  if (!later || !earlier || agree(later, earlier)) return;
  const hint = later.text === earlier.text ? ', with types of the same names and other sizes' : '';
  const message = `conflicting types for '${later.symbol}': here it is '${later.text}'`;
  throw linkError('REDEFINED', later.place, message, [[earlier.place, `and here '${earlier.text}'${hint}`]]);
}
