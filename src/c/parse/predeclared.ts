/** The typedefs that the compiler itself provides. */
import { arrayOf, pointerTo, recordOf } from '../basic-types.js';
import { isScript } from '../dialect.js';
import type { Member, Type } from '../types.js';
import { builtinToken, type Parser } from './state.js';

export function predeclare(parser: Parser): void {
  const { types, target } = parser;
  const typedef = (text: string, type: Type): void => {
    const name = builtinToken(text);
    parser.bind(text, { kind: 'typedef', name, start: name, type });
  };
  const list = vaList(parser);
  typedef('__builtin_va_list', list);
  typedef('__int128_t', types.int128);
  typedef('__uint128_t', types.unsignedInt128);
  if (target.arch === 'x64' && !isScript(target)) {
    typedef('__builtin_ms_va_list', pointerTo(types.char));
    typedef('__builtin_sysv_va_list', target.os === 'win32' ? systemVList(parser) : list);
  }
}

function vaList(parser: Parser): Type {
  const { types, target } = parser;
  if (isScript(target)) return pointerTo(types.char);
  if (target.arch === 'x64' && target.os !== 'win32') return systemVList(parser);
  if (target.os !== 'linux') return pointerTo(types.char);
  const { voidPointer, int } = types;
  return struct('__va_list', {
    __stack: voidPointer,
    __gr_top: voidPointer,
    __vr_top: voidPointer,
    __gr_offs: int,
    __vr_offs: int,
  });
}

function systemVList({ types: { unsignedInt, voidPointer } }: Parser): Type {
  const members = {
    gp_offset: unsignedInt,
    fp_offset: unsignedInt,
    overflow_arg_area: voidPointer,
    reg_save_area: voidPointer,
  };
  return arrayOf(struct('__va_list_tag', members), 1);
}

function struct(name: string, types: Record<string, Type>): Type {
  const start = builtinToken('struct');
  const members = Object.entries(types).map(
    ([own, type]): Member => ({
      name: builtinToken(own),
      start,
      type,
      bitWidth: undefined,
      align: undefined,
      packed: false,
    }),
  );
  const body = { members, packed: false, pack: undefined, align: undefined, transparent: false };
  return recordOf({ keyword: 'struct', name, start, body });
}
