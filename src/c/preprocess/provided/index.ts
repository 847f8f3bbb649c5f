/** The headers that a compiler provides, and a C library does not. They are text here, so there is no file to find. */
import type { Target } from '../../../types/target.js';
import { isScript } from '../../dialect.js';
import { ARM64_HEADERS, X64_HEADERS, X64_INTRINSICS } from './processor.js';
import { STANDARD_HEADERS } from './standard.js';
import type { Headers } from './text.js';

function headersFor(target: Target): Headers[] {
  if (isScript(target)) return [STANDARD_HEADERS];
  return [STANDARD_HEADERS, target.arch === 'x64' ? X64_HEADERS : ARM64_HEADERS];
}

function intrinsicsFor(target: Target): readonly string[] {
  return target.arch === 'x64' && !isScript(target) ? X64_INTRINSICS : [];
}

export function providedHeader(name: string, target: Target): string | undefined {
  const headers = headersFor(target).find((some) => Object.hasOwn(some, name));
  if (headers) return headers[name]?.();
  return intrinsicsFor(target).includes(name) ? '#include <immintrin.h>\n' : undefined;
}

export function providedNames(target: Target): string[] {
  return [...headersFor(target).flatMap(Object.keys), ...intrinsicsFor(target)];
}
