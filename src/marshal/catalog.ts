/** The codec and the pointee of each type, made once. */
import { type CType, calleeOf } from '../types/model.js';
import { underlying } from '../types/named.js';
import { ArrayCodec } from './arrays.js';
import { CodePointerCodec } from './code-pointers.js';
import type { Catalog, Codec } from './codec.js';
import { customCodec } from './custom.js';
import { type FlexiblePart, flexiblePartOf } from './flexible.js';
import { floatCodec } from './floats.js';
import { boolCodec, enumCodec, integerCodec } from './integers.js';
import { ownedCodec } from './owned.js';
import { TypedPointee } from './pointee.js';
import { PointerCodec, stringsCodec } from './pointers.js';
import { complexAsStruct, StructCodec } from './structs.js';
import { UnionCodec } from './unions.js';
import { vaListCodec } from './va-list.js';

const codecs = new WeakMap<CType, Codec>();
const pointees = new WeakMap<CType, TypedPointee>();

const voidCodec: Codec = { write() {}, read: () => undefined };

function makeCodec(type: CType): Codec {
  switch (type.kind) {
    case 'void':
    case 'opaque':
      return voidCodec;
    case 'bool':
      return boolCodec;
    case 'integer':
      return integerCodec(type);
    case 'float':
      return floatCodec(type);
    case 'enum':
      return enumCodec(type);
    case 'complex':
      return StructCodec.of(complexAsStruct(type), catalog);
    case 'vector':
    case 'array':
      return new ArrayCodec(type.element, type.length ?? 0, catalog, type);
    case 'struct':
      return StructCodec.of(type, catalog);
    case 'union':
      return new UnionCodec(type, catalog);
    case 'custom':
      return customCodec(type, codecOf(type.base));
    case 'function':
      return new CodePointerCodec(type);
    case 'pointer': {
      const callee = calleeOf(type);
      if (callee !== undefined) return codecOf(callee);
      if (type.readsAs === 'va_list') return vaListCodec(catalog);
      const codec = type.readsAs === 'strings' ? stringsCodec(type, catalog) : new PointerCodec(type, catalog);
      return type.release === undefined ? codec : ownedCodec(type, pointeeOf(type.to), codec);
    }
  }
}

export function codecOf(type: CType): Codec {
  // A struct keeps its name, by which a live view of another struct is told from one of this.
  const key = type.kind === 'struct' || type.kind === 'union' ? type : underlying(type);
  let codec = codecs.get(key);
  if (codec === undefined) {
    codec = makeCodec(key);
    codecs.set(key, codec);
  }
  return codec;
}

export function countedCodecOf(type: CType, count: number): Codec {
  const { element, field } = flexiblePartOf(type) as FlexiblePart;
  let array: Codec = new ArrayCodec(element, count, catalog);
  const declared = field?.type ?? type;
  if (declared.kind === 'custom') array = customCodec(declared, countedCodecOf(declared.base, count));
  return field === undefined ? array : (codecOf(type) as StructCodec).endingIn(array);
}

export function pointeeOf(type: CType): TypedPointee {
  let pointee = pointees.get(type);
  if (pointee === undefined) {
    pointee = new TypedPointee(type, catalog);
    pointees.set(type, pointee);
  }
  return pointee;
}

export const catalog: Catalog = { codecOf, countedCodecOf, pointeeOf };
