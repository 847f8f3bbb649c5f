/** A user's own conversion around another codec. */
import type { CustomType } from '../types/model.js';
import type { Codec } from './codec.js';

export function customCodec({ toNative, fromNative }: CustomType, base: Codec): Codec {
  return {
    write: (memory, at, value, scope) => base.write(memory, at, toNative ? toNative(value) : value, scope),
    read(memory, at, reader) {
      const value = base.read(memory, at, reader);
      return fromNative ? fromNative(value) : value;
    },
  };
}
