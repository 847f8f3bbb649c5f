/** Which functions belong to compile time, and what a macro's type must be. */
import { errorAt } from '../../c/diagnostics.js';
import { LIBRARY } from '../../c/preprocess/search.js';
import { derivedFrom } from '../../c/relations.js';
import type { Routine } from '../../c/symbols.js';
import type { Source } from '../../c/token.js';
import type { Type } from '../../c/types.js';

export function isHeader({ path }: Source): boolean {
  return path.startsWith(LIBRARY) && path.endsWith('reflection.h');
}

export function handleKind(type: Type): 'node' | 'type' | undefined {
  const name = type.kind === 'pointer' && type.to.kind === 'record' ? type.to.tag.name : undefined;
  return name === '__ast_node' ? 'node' : name === '__ast_type' ? 'type' : undefined;
}

function leadsToHandle(type: Type): boolean {
  for (let inner: Type | undefined = type; inner; inner = derivedFrom(inner)) if (handleKind(inner)) return true;
  return false;
}

/** A function that takes or gives a handle can serve only macros. */
export function usesHandles({ type }: Routine): boolean {
  return leadsToHandle(type.result) || type.parameters.some((parameter) => leadsToHandle(parameter.type));
}

export function checkMacro({ name, type }: Routine): void {
  if (handleKind(type.result) !== 'node') {
    throw errorAt(name, "A macro must return 'AstNode *', which <ferrule/reflection.h> declares", 'INVALID_TYPE');
  }
  const wrong = type.parameters.find((parameter) => handleKind(parameter.type) === undefined);
  if (wrong === undefined) return;
  throw errorAt(wrong.name ?? name, "A macro's parameter must be 'AstNode *' or 'AstType *'", 'INVALID_TYPE');
}
