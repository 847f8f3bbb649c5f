/** The codecs of one instance. They are those of native calls, but for what holds an address. */
import { ArrayCodec } from '../../marshal/arrays.js';
import { codecOf as nativeCodecOf } from '../../marshal/catalog.js';
import type { Catalog, Codec } from '../../marshal/codec.js';
import { customCodec } from '../../marshal/custom.js';
import { type FlexiblePart, flexiblePartOf } from '../../marshal/flexible.js';
import { StructCodec } from '../../marshal/structs.js';
import { UnionCodec } from '../../marshal/unions.js';
import { LiveView, VIEWED } from '../../memory/live-view.js';
import { abridge } from '../../support/describe.js';
import { failure } from '../../support/errors.js';
import { layoutOf } from '../../types/layout.js';
import { type AggregateType, type CType, calleeOf } from '../../types/model.js';
import { PRIMITIVES } from '../../types/primitives.js';
import { HOST } from '../../types/target.js';
import { SCRIPT_TARGET } from '../machine.js';
import { CodeCodec } from './code-codec.js';
import { TypedScriptPointee } from './pointee.js';
import type { ScriptPointee } from './pointer.js';
import { DataCodec } from './pointer-codec.js';
import type { Space } from './space.js';
import { vaListCodec } from './va-list.js';

/** A script's `char` and `wchar_t` are signed, even where the host's are not. */
function asInScript(type: CType): CType {
  if (type.kind !== 'integer' || type.signed) return type;
  if (type.keyword === 'char') return PRIMITIVES.int8;
  return type.keyword === 'wchar_t' && type.size === 4 ? PRIMITIVES.int32 : type;
}

/** A type object has the host's layout, and some hosts place bitfields otherwise. */
function checkLayout(type: AggregateType): void {
  if (!type.declared.some(({ bitWidth }) => bitWidth !== undefined)) return;
  const { size, members } = layoutOf(type, SCRIPT_TARGET);
  const firstBits = (list: typeof members): string => list.map((at) => at.offset * 8 + (at.bitOffset ?? 0)).join();
  if (size === type.size && firstBits(members) === firstBits(type.members)) return;
  const what = `The bitfields of ${abridge(String(type))} are laid out otherwise on ${HOST.name} than in a script`;
  throw failure('UNSUPPORTED', `${what}, so its values cannot be converted here`);
}

/** A native codec copies the bytes of a live view, whose pointers would then be another memory's. So views are read. */
function readingViews<Base extends Codec>(codec: Base): Base {
  const write = codec.write.bind(codec);
  codec.write = (memory, at, value, scope) =>
    write(memory, at, value instanceof LiveView ? value[VIEWED].read() : value, scope);
  return codec;
}

export class ScriptCatalog implements Catalog {
  readonly #space: Space;
  readonly #codecs = new WeakMap<CType, Codec>();
  readonly #pointees = new WeakMap<CType, ScriptPointee>();

  constructor(space: Space) {
    this.#space = space;
  }

  codecOf(type: CType): Codec {
    let codec = this.#codecs.get(type);
    if (codec === undefined) {
      codec = this.#make(type);
      this.#codecs.set(type, codec);
    }
    return codec;
  }

  #make(type: CType): Codec {
    const callee = calleeOf(type);
    if (callee !== undefined) return new CodeCodec(callee, this.#space);
    switch (type.kind) {
      case 'vector':
      case 'array':
        return readingViews(new ArrayCodec(type.element, type.length ?? 0, this, type));
      case 'struct':
        checkLayout(type);
        return readingViews(StructCodec.of(type, this));
      case 'union':
        checkLayout(type);
        return readingViews(new UnionCodec(type, this));
      case 'custom':
        return customCodec(type, this.codecOf(type.base));
      case 'pointer':
        if (type.release !== undefined) throw failure('UNSUPPORTED', "t.owned cannot be used for a script's memory");
        return type.readsAs === 'va_list' ? vaListCodec(this.#space) : new DataCodec(type, this.#space);
      default:
        return nativeCodecOf(asInScript(type));
    }
  }

  countedCodecOf(type: CType, count: number): Codec {
    const { element, field } = flexiblePartOf(type) as FlexiblePart;
    let array: Codec = readingViews(new ArrayCodec(element, count, this));
    const declared = field?.type ?? type;
    if (declared.kind === 'custom') array = customCodec(declared, this.countedCodecOf(declared.base, count));
    return field === undefined ? array : (this.codecOf(type) as StructCodec).endingIn(array);
  }

  pointeeOf(type: CType): ScriptPointee {
    let pointee = this.#pointees.get(type);
    if (pointee === undefined) {
      pointee = new TypedScriptPointee(type, this.#space);
      this.#pointees.set(type, pointee);
    }
    return pointee;
  }
}
