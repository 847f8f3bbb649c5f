/** Builds a declared type from a base and the steps of a declarator, and checks each step (C11 6.7.6). */
import { MAX_SIZE } from '../../types/limits.js';
import { arrayOf, functionOf, pointerTo, qualifiersOf, unqualified } from '../basic-types.js';
import { alignOf, sizeOf } from '../layout.js';
import { spell } from '../print.js';
import { derivedFrom, isComplete } from '../relations.js';
import type { Ordinary, Variable } from '../symbols.js';
import type { Token } from '../token.js';
import { ATOMIC, type Parameter, RESTRICT, type Tag, type Type, type VariableLength } from '../types.js';
import { functionIn, isConvention, withAttributes } from './attribute-effects.js';
import { type Attribute, type Attributes, joined, NONE } from './attributes.js';
import type { Specifiers } from './grammar.js';
import { MAX_DEPTH, type Parser } from './state.js';

export interface PointerStep {
  readonly kind: 'pointer';
  readonly token: Token;
  readonly qualifiers: number;
}

export interface ArrayStep {
  readonly kind: 'array';
  readonly token: Token;
  readonly length: number | undefined;
  readonly variable: VariableLength | undefined;
  /** Of the pointer that a parameter becomes. */
  readonly qualifiers: number;
  readonly isStatic: boolean;
}

export interface FunctionStep {
  readonly kind: 'function';
  readonly token: Token;
  readonly parameters: readonly Parameter[];
  readonly variadic: boolean;
  readonly prototyped: boolean;
  /** For a definition: a variable for each parameter, or the names in an old-style list. */
  readonly variables: readonly Variable[];
  readonly names: readonly Token[];
  /** For a definition too: all that the list declared, which the body sees. */
  readonly ordinary: readonly (readonly [string, Ordinary])[];
  readonly tags: readonly (readonly [string, Tag])[];
}

export interface AttributeStep {
  readonly kind: 'attributes';
  readonly list: Attributes;
  readonly onName: boolean;
}

export type Step = PointerStep | ArrayStep | FunctionStep | AttributeStep;

export interface Declarator {
  readonly name: Token | undefined;
  /** In the order in which they apply to the base type. */
  readonly steps: readonly Step[];
}

export interface Derived {
  readonly type: Type;
  /** All that are left for the declaration. They have been applied to the type. */
  readonly attributes: Attributes;
}

/** The step that decides what kind of thing is declared. */
export function lastStep({ steps }: Declarator): Step | undefined {
  const last = steps[steps.length - 1];
  return last?.kind === 'attributes' ? steps.findLast((step) => step.kind !== 'attributes') : last;
}

/** `following` are the attributes after the declarator. Those of a `type`, which a typedef is too, can align it. */
export function derive(
  parser: Parser,
  specifiers: Specifiers,
  declarator: Declarator,
  following: Attributes,
  what: 'type' | 'parameter' | 'object',
): Derived {
  const { steps } = declarator;
  let { type } = specifiers;
  let passed: Attribute[] | undefined;
  for (let i = 0; i < steps.length; i++) {
    const step = steps[i] as Step;
    if (step.kind === 'pointer') {
      type = pointerTo(type, step.qualifiers);
      if (step.qualifiers & RESTRICT) checkQualifiers(parser, type, RESTRICT, step.token);
    } else if (step.kind === 'array') {
      if ((step.isStatic || step.qualifiers !== 0) && (what !== 'parameter' || step !== lastStep(declarator))) {
        throw parser.error(step.token, "Only a parameter's first brackets may hold 'static' or qualifiers");
      }
      type = deriveArray(parser, type, step);
    } else if (step.kind === 'function') type = deriveFunction(parser, type, step);
    else {
      passed ??= [];
      if (step.onName) passed = passed.concat(step.list);
      else type = applyInside(parser, type, step.list, steps[i + 1], passed);
    }
  }
  const attributes = joined(joined(passed ?? NONE, following), specifiers.attributes);
  if (attributes.length > 0) type = withAttributes(parser, type, attributes, what === 'type');
  return { type, attributes };
}

/** Attributes inside a declarator apply to the type so far. Those that cannot are passed on to the declaration. */
function applyInside(parser: Parser, type: Type, list: Attributes, next: Step | undefined, passed: Attribute[]): Type {
  const own: Attribute[] = [];
  for (const attribute of list) {
    const { name } = attribute;
    if (isConvention(attribute)) (functionIn(type) === undefined ? passed : own).push(attribute);
    else if (name === 'format') {
      if (next === undefined || functionIn(type) === undefined) passed.push(attribute);
    } else if (name === 'noreturn' || name === 'deprecated' || name === 'gnu_inline') {
      if (next?.kind !== 'pointer') passed.push(attribute);
    } else own.push(attribute);
  }
  return withAttributes(parser, type, own, true);
}

function deriveArray(parser: Parser, element: Type, { token, length, variable }: ArrayStep): Type {
  if (!isComplete(element)) {
    const what = element.kind === 'function' ? 'functions' : `the incomplete type '${spell(element)}'`;
    throw parser.invalid(token, `An array cannot hold ${what}`);
  }
  const size = sizeOf(element, parser.target);
  if (element.align !== undefined && size % alignOf(element, parser.target) !== 0) {
    throw parser.invalid(token, `An array cannot hold '${spell(element)}', whose size is no multiple of its alignment`);
  }
  if (length !== undefined && Math.max(size, 1) * length > MAX_SIZE) {
    throw parser.error(token, `The array is larger than the limit of ${MAX_SIZE} bytes`, 'LIMIT');
  }
  return arrayOf(element, length, variable);
}

function deriveFunction(parser: Parser, result: Type, step: FunctionStep): Type {
  if (result.kind === 'function' || result.kind === 'array') {
    const what = result.kind === 'array' ? 'an array' : 'a function';
    throw parser.invalid(step.token, `A function cannot return ${what}, only a pointer to one`);
  }
  return functionOf(unqualified(result), step.parameters, step.variadic, step.prototyped);
}

export function checkQualifiers(parser: Parser, type: Type, qualifiers: number, at: Token): void {
  if (qualifiers & ATOMIC && (type.kind === 'array' || type.kind === 'function')) {
    throw parser.invalid(at, `The ${type.kind} type '${spell(type)}' cannot be atomic`);
  }
  if ((qualifiers & ~qualifiersOf(type) & RESTRICT) === 0 && type.kind !== 'pointer') return;
  let inner = type;
  while (inner.kind === 'array') inner = inner.element;
  if (qualifiers & RESTRICT && (inner.kind !== 'pointer' || inner.to.kind === 'function')) {
    throw parser.invalid(at, `Only a pointer to an object can be 'restrict'`);
  }
}

/** What `_Alignas` asks for, if anything. It cannot lower an alignment. */
export function requestedAlignment(parser: Parser, { alignment }: Specifiers, type: Type): number | undefined {
  if (alignment === undefined || alignment.value === 0) return undefined;
  if (alignment.value < alignOf(type, parser.target)) {
    throw parser.invalid(alignment.token, `'_Alignas' cannot lower the alignment of '${spell(type)}'`);
  }
  return alignment.value;
}

/** `what` has an article. */
export function refuseAlignment(parser: Parser, { alignment }: Specifiers, what: string): void {
  if (alignment !== undefined) throw parser.error(alignment.token, `'_Alignas' cannot be applied to ${what}`);
}

/** The guard on nesting bounds one declarator. This bounds what typedefs and `typeof` can build of many. */
export function checkDepth(parser: Parser, type: Type, at: Token): void {
  if (depthOf(parser, type) > MAX_DEPTH) throw parser.tooDeep(at);
}

/** Levels of types that it is derived from or holds by value. Each record's were counted when it was defined. */
export function depthOf(parser: Parser, type: Type): number {
  let deepest = 0;
  let level = 0;
  let byValue = true;
  for (let inner: Type | undefined = type; inner !== undefined; inner = derivedFrom(inner)) {
    let below = 0;
    if (inner.kind === 'function') below = depthOfParameters(parser, inner.parameters);
    else if (inner.kind === 'record' && byValue) below = parser.depths.get(inner.tag) ?? 0;
    byValue &&= inner.kind === 'array';
    deepest = Math.max(deepest, level++ + below);
  }
  return deepest;
}

function depthOfParameters(parser: Parser, parameters: readonly Parameter[]): number {
  let depth = parser.depths.get(parameters);
  if (depth === undefined) {
    depth = parameters.reduce((most, { type }) => Math.max(most, 1 + depthOf(parser, type)), 0);
    parser.depths.set(parameters, depth);
  }
  return depth;
}
