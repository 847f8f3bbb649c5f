/**
 * Macros that only forward to a function. The macro is expanded on placeholders, and what comes out must be
 *
 *   call     = [cast] name "(" [argument {"," argument}] ")"
 *   argument = [cast] parameter | constant | call | rest
 *
 * with any parentheses. The types of the macro's parameters are then those that they are passed as.
 */
import { evaluateStatic } from '../c/constants.js';
import { tokenize } from '../c/lexer.js';
import { type Modeller, type Signature, signatureText, Unbindable } from '../c/model.js';
import { passedAs } from '../c/obstacles.js';
import type { Unit } from '../c/parse/index.js';
import { spell } from '../c/print.js';
import { compatibleUnqualified, integerOf } from '../c/relations.js';
import type { Routine } from '../c/symbols.js';
import type { Macro, Token } from '../c/token.js';
import type { Constant } from '../c/tree.js';
import type { Type } from '../c/types.js';
import { FerruleError } from '../support/errors.js';
import type { Target } from '../types/target.js';
import type { Call } from './declarations.js';
import { bindingOf, type Functions } from './functions.js';
import { constantValue } from './values.js';

export interface Context {
  readonly unit: Unit;
  readonly target: Target;
  readonly modeller: Modeller;
  readonly functions: Functions;
}

const PLACEHOLDER = '__ferrule_parameter_';
const REST = `${PLACEHOLDER}rest`;
const MOST_NESTED_CALLS = 8;
const MOST_TOKENS = 1024;
const NO_FORWARDER = 'it does more than call a function with its parameters and constants';

type Tokens = readonly Token[];

/** The index of the bracket that closes the one at `open`. */
function closing(tokens: Tokens, open: number): number {
  for (let index = open, depth = 0; index < tokens.length; index++) {
    const { text } = tokens[index] as Token;
    if (text === '(' || text === '{' || text === '[') depth++;
    else if ((text === ')' || text === '}' || text === ']') && --depth === 0) return index;
  }
  return -1;
}

export function unwrapped(tokens: Tokens): Tokens {
  let layers = 0;
  while (tokens[layers]?.text === '(' && tokens[tokens.length - 1 - layers]?.text === ')') layers++;
  // One that closes before the end, as the first in `(a) + (b)` does, is not around the whole.
  for (let index = layers, end = tokens.length - layers, depth = layers; index < end && layers > 0; index++) {
    const { text } = tokens[index] as Token;
    if (text === '(') depth++;
    else if (text === ')') layers = Math.min(layers, --depth);
  }
  return layers === 0 ? tokens : tokens.slice(layers, -layers);
}

function splitArguments(tokens: Tokens): Tokens[] {
  const parts: Tokens[] = [];
  let start = 0;
  for (let index = 0; index < tokens.length; index++) {
    const { text } = tokens[index] as Token;
    if (text === '(' || text === '{' || text === '[') index = Math.max(index, closing(tokens, index));
    if (text !== ',') continue;
    parts.push(tokens.slice(start, index));
    start = index + 1;
  }
  return tokens.length === 0 ? [] : [...parts, tokens.slice(start)];
}

/** A use of the macro, to be expanded. */
export function invocationOf(name: string, { parameters = [], variadic }: Macro): Token[] {
  const names = parameters.map((_, index) =>
    variadic && index === parameters.length - 1 ? REST : PLACEHOLDER + index,
  );
  return tokenize(`${name}(${names.join(',')})`, '<macro>').filter(({ kind }) => kind !== 'end');
}

export class Forwarder {
  readonly #context: Context;
  readonly #name: string;
  readonly #names: readonly string[];
  readonly #types: (string | undefined)[];
  #rest: Pick<Signature, 'parameters' | 'variadic'> | undefined;

  constructor(context: Context, name: string, { parameters = [], variadic }: Macro) {
    this.#context = context;
    this.#name = name;
    this.#names = variadic ? parameters.slice(0, -1) : parameters;
    this.#types = this.#names.map(() => undefined);
  }

  read(expansion: Tokens): Signature & { readonly call: Call } {
    if (expansion.length > MOST_TOKENS) throw new Unbindable(NO_FORWARDER);
    const [call, result] = this.#call(expansion, 0) ?? [];
    if (call === undefined || result === undefined) throw new Unbindable(NO_FORWARDER);
    const parameters = this.#names.map((name, index) => {
      const type = this.#types[index];
      if (type === undefined) throw new Unbindable(`its parameter ${name} is not passed on, and so has no type`);
      return { name, type };
    });
    const { parameters: more = [], variadic = false } = this.#rest ?? {};
    return { parameters: [...parameters, ...more], variadic, result, call };
  }

  /** The tokens without parentheses and one cast, and the type of the cast. */
  #uncast(given: Tokens): [Tokens, Type | undefined] {
    const tokens = unwrapped(given);
    const end = tokens[0]?.text === '(' ? closing(tokens, 0) : -1;
    try {
      if (end > 1) return [unwrapped(tokens.slice(end + 1)), this.#context.unit.typeName(tokens.slice(1, end))];
    } catch (error) {
      if (!(error instanceof FerruleError)) throw error;
    }
    return [tokens, undefined];
  }

  /** The text of `cast`, if declaring the function with it in place of `declared` does what the cast does. */
  #recast(cast: Type, declared: Type, mayNarrow: boolean): string {
    const { modeller } = this.#context;
    const [to, from] = [integerOf(cast), integerOf(declared)];
    const integers = to && from && to.name !== 'bool' && from.name !== 'bool';
    const fits = integers
      ? to.size === from.size || (mayNarrow && to.size < from.size)
      : cast.kind === 'pointer' && declared.kind === 'pointer';
    const discarded = mayNarrow && cast.kind === 'void' && (from !== undefined || declared.kind === 'pointer');
    if (fits || discarded) return modeller.text(cast);
    throw new Unbindable(`it converts between ${spell(declared)} and ${spell(cast)}`);
  }

  /** The text for an inner call's result, such that passing its value on converts it as C would. */
  #handedOn(type: Type, text: string, wanted: Type): string {
    // A string would be a copy of what the inner call points to, and a Pointer may be of another type.
    if (type.kind === 'pointer' && wanted.kind === 'pointer') return '*void';
    if (compatibleUnqualified(type, wanted) || (type.kind === 'floating' && wanted.kind === 'floating')) return text;
    const [from, to] = [integerOf(type), integerOf(wanted)];
    const widens = from && to && from.name !== 'bool' && to.size > from.size && (to.signed || !from.signed);
    return widens ? text : this.#recast(wanted, type, true);
  }

  #routineOf(tokens: Tokens): Routine | undefined {
    const open = tokens[0]?.text === '(' ? closing(tokens, 0) + 1 : 1;
    const [name, ...more] = unwrapped(tokens.slice(0, open));
    if (
      name === undefined ||
      more.length > 0 ||
      tokens[open]?.text !== '(' ||
      closing(tokens, open) !== tokens.length - 1
    )
      return;
    const found = this.#context.unit.lookup(name.text);
    return found?.kind === 'function' ? found : undefined;
  }

  /** `wanted` is the type of the parameter that takes its result. */
  #call(given: Tokens, depth: number, wanted?: Type): [call: Call, result: string] | undefined {
    const [tokens, cast] = this.#uncast(given);
    const routine = depth > MOST_NESTED_CALLS ? undefined : this.#routineOf(tokens);
    if (routine === undefined) return undefined;
    const callee = routine.name.text;
    if (routine.linkage !== 'external') throw new Unbindable(`it calls ${callee}, which is static`);
    const { functions, modeller } = this.#context;
    const prepared = functions.prepare(
      routine,
      depth === 0 && functions.isOverridden(this.#name) ? this.#name : callee,
    );
    // What an override states is not changed by a cast.
    const isOverridden = functions.isOverridden(callee) || (depth === 0 && functions.isOverridden(this.#name));
    const plain = isOverridden ? modeller.signature(routine.type) : prepared;
    const parameters = [...prepared.parameters];
    const parts = splitArguments(tokens.slice(tokens[0]?.text === '(' ? closing(tokens, 0) + 2 : 2, -1));
    const hasRest = depth === 0 && parts.at(-1)?.length === 1 && parts.at(-1)?.[0]?.text === REST;
    const fixed = hasRest ? parts.slice(0, -1) : parts;
    if (fixed.length > parameters.length || (fixed.length < parameters.length && !hasRest)) {
      throw new Unbindable(`it gives ${callee} ${fixed.length} arguments, and only ${parameters.length} have types`);
    }
    const args: Call['arguments'][number][] = fixed.map((part, index) => {
      const parameter = parameters[index] as Signature['parameters'][number];
      const declared = routine.type.parameters[index];
      if (declared === undefined) throw new Unbindable(NO_FORWARDER);
      const isStated = parameter.type !== plain.parameters[index]?.type;
      const [argument, type] = this.#argument(part, passedAs(declared), parameter.type, isStated, depth);
      parameters[index] = { name: parameter.name, type };
      return argument;
    });
    if (hasRest) {
      this.#rest = { parameters: parameters.slice(fixed.length), variadic: prepared.variadic };
      args.push({ kind: 'rest', index: this.#names.length });
    }
    const isStated = depth === 0 && (prepared.result !== plain.result || prepared.release?.result !== undefined);
    const unchanged = cast === undefined || compatibleUnqualified(cast, routine.type.result) || isStated;
    const own = unchanged ? (depth === 0 ? prepared : plain).result : this.#recast(cast, routine.type.result, true);
    const result = wanted === undefined ? own : this.#handedOn(cast ?? routine.type.result, own, wanted);
    const type = signatureText({ parameters, variadic: prepared.variadic, result });
    // An inner call's result is an argument of the outer one, which may also take it over.
    const { errno, lastError, ...options } = prepared.options;
    const binding = { ...prepared, name: callee, type, ...(depth > 0 && { options, release: undefined }) };
    return [{ kind: 'call', function: bindingOf(binding), arguments: args }, result];
  }

  /** The argument, and the text that the function's parameter then has. */
  #argument(
    given: Tokens,
    declared: Type,
    text: string,
    isStated: boolean,
    depth: number,
  ): [Call['arguments'][number], string] {
    const { unit, target, modeller } = this.#context;
    const [tokens, cast] = this.#uncast(given);
    const index = tokens.length === 1 ? this.#names.findIndex((_, i) => tokens[0]?.text === PLACEHOLDER + i) : -1;
    if (index >= 0) {
      const type =
        cast === undefined || isStated || compatibleUnqualified(cast, declared)
          ? text
          : this.#recast(cast, declared, false);
      if ((this.#types[index] ?? type) !== type)
        throw new Unbindable(`its parameter ${this.#names[index]} has two types`);
      this.#types[index] = type;
      return [{ kind: 'parameter', index }, type];
    }
    const [call] = this.#call(given, depth + 1, declared) ?? [];
    if (call !== undefined) return [call, text];
    if (given.some((token) => token.text.includes(PLACEHOLDER))) throw new Unbindable(NO_FORWARDER);
    const expression = unit.expression(given);
    const value = constantValue(expression, declared, false, target, modeller);
    if (value.kind !== 'string') return [value, isStated && value.kind !== 'pointer' ? modeller.text(declared) : text];
    if (value.value.includes('\0')) throw new Unbindable('it passes a string that holds a zero');
    const { size } = (evaluateStatic(expression, target) as Extract<Constant, { kind: 'string' }>).literal.element;
    if (size === 4 && target.wcharSize !== 4) throw new Unbindable('it passes a UTF-32 string');
    return [value, size === 1 ? '*const char' : size === 2 ? 'utf16' : 'wstring'];
  }
}
