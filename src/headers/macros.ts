/** What a macro turns out to be. */
import { qualifiersOf } from '../c/basic-types.js';
import { messageOf } from '../c/diagnostics.js';
import { tokenize } from '../c/lexer.js';
import { type Signature, Unbindable } from '../c/model.js';
import type { Preprocessed } from '../c/preprocess/index.js';
import { integerOf } from '../c/relations.js';
import type { Routine, Variable } from '../c/symbols.js';
import type { Macro, Token } from '../c/token.js';
import { CONST } from '../c/types.js';
import { FerruleError } from '../support/errors.js';
import type { Call, Value } from './declarations.js';
import { type Context, Forwarder, invocationOf, unwrapped } from './forwarders.js';
import { constantValue } from './values.js';

type Meaning = Value | Routine | Variable | ({ readonly kind: 'forwarder'; readonly call: Call } & Signature);

const CHANGING =
  /^__(?:LINE|FILE|FILE_NAME|BASE_FILE|DATE|TIME|TIMESTAMP|COUNTER|INCLUDE_LEVEL|func|(?:PRETTY_)?FUNCTION)__$/;
/** What a forwarder passes for the place of its use, as `OPENSSL_free` does. A call from JavaScript has none in C. */
const PLACES: Readonly<Record<string, string>> = { __FILE__: '"javascript"', __LINE__: '0' };
const TYPE_WORD = /^(?:void|char|short|int|long|float|double|(?:un)?signed|struct|union|enum|_Bool|_Complex)$/;
const DECLARATION_WORD =
  /^(?:extern|static|(?:__)?(?:const|volatile|inline|restrict|attribute|declspec|extension|asm)(?:__)?)$/;

/** The macro as C writes it. */
export function definitionOf({ name, parameters, variadic, body }: Macro): string {
  const last = (parameters?.length ?? 0) - 1;
  const list = parameters?.map((text, index) =>
    variadic && index === last ? `${text.replace('__VA_ARGS__', '')}...` : text,
  );
  const text = body.map((token, index) => (token.spaceBefore && index > 0 ? ` ${token.text}` : token.text)).join('');
  return `#define ${name.text}${list ? `(${list.join(', ')})` : ''} ${text}`;
}

export class Macros {
  readonly #preprocessed: Preprocessed;
  readonly #context: Context;

  constructor(preprocessed: Preprocessed, context: Context) {
    this.#preprocessed = preprocessed;
    this.#context = context;
  }

  /** Throws `Unbindable` if it is nothing that JavaScript can use. */
  meaningOf(macro: Macro): Meaning {
    try {
      if (macro.body.length === 0) throw new Unbindable('it expands to nothing');
      return macro.parameters === undefined ? this.#objectLike(macro) : this.#forwarder(macro.name.text, macro);
    } catch (error) {
      if (!(error instanceof FerruleError) || error.message.startsWith('The override')) throw error;
      const verdict = error.code === 'ERR_FERRULE_LIMIT' ? 'it is too large' : 'it is not a constant expression';
      throw new Unbindable(`${verdict}: ${messageOf(error)}`);
    }
  }

  /** The value of a `static const` that has a constant initialiser. */
  constantOf({ linkage, type, initializer }: Variable): Value | undefined {
    const { target, modeller } = this.#context;
    const [store, other] = initializer?.stores ?? [];
    const whole = type.kind !== 'record' && (type.kind !== 'array' || store?.value?.kind === 'string');
    const constant = qualifiersOf(type.kind === 'pointer' ? type.to : type) & CONST || type.qualifiers & CONST;
    if (linkage !== 'internal' || store?.value === undefined || other !== undefined || !whole || !constant)
      return undefined;
    try {
      return constantValue(store.value, type, false, target, modeller);
    } catch (error) {
      if (error instanceof Unbindable) return undefined;
      throw error;
    }
  }

  #expand(tokens: readonly Token[], places?: typeof PLACES): readonly Token[] {
    const expansion = this.#preprocessed.expand(tokens);
    if (expansion.length === 0) throw new Unbindable('it expands to nothing');
    // Those that change give a literal, which is then spelt at their own name.
    for (let index = 0; index < expansion.length; index++) {
      const { kind, source, offset, text } = expansion[index] as Token;
      const spelt =
        kind === 'identifier'
          ? text
          : source.text[offset] === '_'
            ? /^\w+/.exec(source.text.slice(offset, offset + 20))?.[0]
            : '';
      if (!spelt || !CHANGING.test(spelt)) continue;
      const place = places?.[spelt];
      if (place === undefined) throw new Unbindable(`it uses ${spelt}, which depends on where or when it is used`);
      expansion[index] = tokenize(place, '<macro>')[0] as Token;
    }
    return expansion;
  }

  #forwarder(name: string, macro: Macro): Meaning {
    const expansion = this.#expand(invocationOf(name, macro), PLACES);
    return { kind: 'forwarder', ...new Forwarder(this.#context, name, macro).read(expansion) };
  }

  #objectLike(macro: Macro): Meaning {
    const { unit, target, modeller } = this.#context;
    const { name, body } = macro;
    // Most are one number.
    const tokens = body.length === 1 && body[0]?.kind === 'number' ? body : this.#expand([name]);
    const [first, second] = unwrapped(tokens);
    if (first?.kind === 'identifier') {
      const found = unit.lookup(first.text);
      const other = second === undefined ? this.#preprocessed.macros.get(first.text) : undefined;
      if (second === undefined && (found?.kind === 'function' || found?.kind === 'variable')) return found;
      if (other?.parameters !== undefined) return this.#forwarder(name.text, other);
      if (found?.kind === 'typedef' || TYPE_WORD.test(first.text)) throw new Unbindable('it stands for a type');
      if (DECLARATION_WORD.test(first.text) && first.text !== '__extension__')
        throw new Unbindable('it is part of a declaration');
    }
    if (tokens[0]?.text === '{') throw new Unbindable('it is an initialiser');
    const expression = unit.expression(tokens);
    const measures = tokens.some(({ text }) => text === 'sizeof' || text === '__builtin_offsetof');
    // The constants of Windows are `long`, and are compared with its 32-bit types.
    const isWindows = name.source.origin === 'system' && integerOf(expression.type)?.size === 4;
    return constantValue(expression, expression.type, measures || isWindows, target, modeller);
  }
}
