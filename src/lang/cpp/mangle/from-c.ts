/** The C++ type that one of the core's types stands for. */
import { abridge } from '../../../support/describe.js';
import { failure } from '../../../support/errors.js';
import { tooDeep } from '../../../types/layout.js';
import { MAX_NESTING } from '../../../types/limits.js';
import { type FunctionType as CFunction, type CType, calleeOf, nativeOf } from '../../../types/model.js';
import { tagOf } from '../../../types/named.js';
import { parseType } from '../declaration.js';
import { spellType } from '../print.js';
import { builtin, type CppType, type FunctionType, qualified } from '../syntax.js';
import { cannotMangle } from './refusals.js';

const SPELLINGS: Readonly<Record<string, string>> = {
  ulong: 'unsigned long',
  longlong: 'long long',
  ulonglong: 'unsigned long long',
  sint128: '__int128',
  uint128: 'unsigned __int128',
  float16: '_Float16',
  longdouble: 'long double',
};

export function functionFromC(type: CFunction): FunctionType {
  /** Names let one type occur exponentially often in another, so each is converted only once. */
  const converted = new Map<CType, CppType>();

  function signature({ result, parameters, fixedCount, variadic }: CFunction, depth: number): FunctionType {
    const fixed = parameters.slice(0, fixedCount).map((parameter) => ({ type: convert(parameter.type, depth) }));
    return { kind: 'function', result: convert(result, depth), parameters: fixed, variadic };
  }

  function convert(declared: CType, depth: number): CppType {
    if (depth > MAX_NESTING) throw tooDeep();
    const known = converted.get(declared) ?? convertNew(nativeOf(declared), depth + 1);
    converted.set(declared, known);
    return known;
  }

  function convertNew(native: CType, depth: number): CppType {
    const callee = calleeOf(native);
    if (callee !== undefined) return { kind: 'pointer', to: signature(callee, depth) };
    switch (native.kind) {
      case 'void':
      case 'bool':
        return builtin(native.kind);
      case 'integer':
      case 'float':
        return parseType(SPELLINGS[native.keyword] ?? native.keyword.replace(/^(?:s|(u))(int\d+)$/, '$1$2_t'));
      case 'complex':
        return parseType(`${spellType(convert(native.element, depth))} _Complex`);
      case 'vector':
        throw cannotMangle("a vector here. The function type's own mangledName can");
      case 'array':
        return { kind: 'array', element: convert(native.element, depth), length: native.length?.toString() };
      case 'pointer':
        return { kind: 'pointer', to: qualified(convert(native.to, depth), { const: native.const }) };
      default: {
        const name = tagOf(native)
          ?.split('::')
          .map((part) => ({ name: part }));
        const keyword = native.kind === 'union' || native.kind === 'enum' ? native.kind : 'struct';
        if (name !== undefined) return { kind: 'named', name, keyword, global: true };
        const unnamed = `the unnamed ${native.kind} ${abridge(String(native))}`;
        throw failure('INVALID_TYPE', `C++ cannot mangle ${unnamed}. Name it in a registry`);
      }
    }
  }

  return signature(type, 0);
}
