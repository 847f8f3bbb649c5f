/** What declarations say of how an entity is linked and run. Only a back end has a use for it. */
import type { Routine, Variable } from '../symbols.js';
import type { Token } from '../token.js';
import { addressOf, call } from './access.js';
import { type Attribute, type Attributes, findAttribute } from './attributes.js';
import type { Specifiers } from './grammar.js';
import type { Parser } from './state.js';

/** One past the greatest that can be written, so that those with none come last. */
const DEFAULT_PRIORITY = 65536;

export function applyLinkAttributes(parser: Parser, entity: Variable | Routine, list: Attributes): void {
  for (const attribute of list) {
    const { name, text, numbers } = attribute;
    if (name === 'weak') entity.weak = true;
    else if (name === 'alias') entity.alias = text;
    else if (entity.kind === 'variable') {
      if (name === 'cleanup') setCleanup(parser, entity, attribute);
    } else if (name === 'constructor') entity.constructorPriority = numbers[0] ?? DEFAULT_PRIORITY;
    else if (name === 'destructor') entity.destructorPriority = numbers[0] ?? DEFAULT_PRIORITY;
    else if (name === 'noinline' || name === 'noipa') entity.inlining = 'never';
    else if (name === 'always_inline') entity.inlining ??= 'always';
  }
}

function setCleanup(parser: Parser, variable: Variable, { token, argument }: Attribute): void {
  if (variable.storage !== 'automatic') {
    parser.warn(token, "Only an automatic variable has a 'cleanup', so this is ignored");
    return;
  }
  const name = argument as Token;
  const routine = parser.lookup(name.text);
  if (routine?.kind !== 'function') throw parser.error(name, `'${name.text}' is not a declared function`);
  const { type } = variable;
  const address = addressOf(parser, variable.name, { kind: 'variable', type, token: variable.name, variable });
  variable.cleanup = call(parser, name, { kind: 'function', type: routine.type, token: name, routine }, [address]);
}

/** C11 6.7.4: a definition is external unless every declaration at file scope is `inline` and none is `extern`. */
export function noteInline(
  parser: Parser,
  routine: Routine,
  { isInline, storage }: Specifiers,
  list: Attributes,
): void {
  if (parser.scope > 0 || routine.linkage !== 'external') return;
  const isExtern = storage === 'extern';
  // With `gnu_inline` it is the other way about, and declarations that are not `inline` count for nothing.
  if (findAttribute(list, 'gnu_inline')) routine.inlineOnly = isInline && isExtern;
  else if (!parser.replaceable.has(routine)) routine.inlineOnly = (routine.inlineOnly ?? true) && isInline && !isExtern;
}
