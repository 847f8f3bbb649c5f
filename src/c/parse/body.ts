/** What is known inside one function's body: its labels, and where its jumps may go. */
import { arrayOf, qualified } from '../basic-types.js';
import { errorAt } from '../diagnostics.js';
import { stringNode } from '../literals.js';
import type { Routine, Variable } from '../symbols.js';
import type { Token } from '../token.js';
import type { Label, Loop, Switch } from '../tree.js';
import { CONST } from '../types.js';
import { Names } from './scopes.js';
import type { Parser } from './state.js';

/** A run of tokens that no jump may enter from outside. */
interface Barrier {
  readonly what: string;
  readonly from: number;
  to: number;
  readonly outer: Barrier | undefined;
}

interface LabelState {
  readonly label: Label;
  defined: boolean;
  used: boolean;
  /** The innermost one around its definition. */
  barrier: Barrier | undefined;
}

export class Body {
  readonly routine: Routine;
  /** Where `break`, `continue` and `case` belong. */
  breakable: Loop | Switch | undefined = undefined;
  loop: Loop | undefined = undefined;
  selection: { readonly statement: Switch; readonly position: number } | undefined = undefined;
  barrier: Barrier | undefined = undefined;
  /** `__func__` */
  name: Variable | undefined = undefined;
  /** Those of the function are at depth 0, and those from `__label__` at the depth of their block. */
  readonly labels = new Names<LabelState>();
  private readonly states: LabelState[] = [];
  private readonly jumps: { readonly token: Token; readonly position: number; readonly state: LabelState }[] = [];

  constructor(routine: Routine) {
    this.routine = routine;
  }

  declare(name: Token, depth: number): LabelState {
    if (this.labels.getAt(name.text, depth)) throw errorAt(name, `The label '${name.text}' is already declared`);
    const label: Label = { kind: 'label', token: name, addressTaken: false };
    const state = { label, defined: false, used: false, barrier: undefined };
    this.labels.set(name.text, state, depth);
    this.states.push(state);
    return state;
  }

  private find(name: Token): LabelState {
    return this.labels.get(name.text) ?? this.declare(name, 0);
  }

  define(name: Token): Label {
    const state = this.find(name);
    if (state.defined) throw errorAt(name, `The label '${name.text}' is already defined`);
    state.defined = true;
    state.barrier = this.barrier;
    state.label.token = name;
    return state.label;
  }

  /** A jump gives the index of one of its tokens. */
  use(name: Token, position?: number): Label {
    const state = this.find(name);
    if (!state.defined && !state.used) state.label.token = name;
    state.used = true;
    if (position !== undefined) this.jumps.push({ token: name, position, state });
    return state.label;
  }

  raiseBarrier(what: string, position: number): void {
    this.barrier = { what, from: position, to: Number.POSITIVE_INFINITY, outer: this.barrier };
  }

  /** Ends all that were raised inside `outer`. */
  lowerBarriers(outer: Barrier | undefined, position: number): void {
    for (; this.barrier !== undefined && this.barrier !== outer; this.barrier = this.barrier.outer) {
      this.barrier.to = position;
    }
  }

  /** The means to close, after an error, the statements that are opened from now on. */
  saved(): (scope: number, position: number) => void {
    const { breakable, loop, selection, barrier } = this;
    return (scope, position) => {
      Object.assign(this, { breakable, loop, selection });
      this.lowerBarriers(barrier, position);
      this.labels.closeTo(scope);
    };
  }

  checkJumps(): void {
    for (const { label, used, defined } of this.states) {
      if (used && !defined) throw errorAt(label.token, `The label '${label.token.text}' is not defined`);
    }
    for (const { token, position, state } of this.jumps) {
      const { barrier } = state;
      if (barrier !== undefined && (position < barrier.from || position >= barrier.to)) {
        throw errorAt(token, `This jumps into ${barrier.what}`);
      }
    }
  }
}

/** `what` completes "... is allowed only inside a function". */
export function bodyFor(p: Parser, at: Token, what: string): Body {
  if (p.body === undefined) throw p.error(at, `${what} is allowed only inside a function`);
  return p.body;
}

/** `static const char __func__[] = "name"`, which no statement declares. */
export function functionName(p: Parser, token: Token): Variable {
  const { body } = p;
  if (body?.name !== undefined) return body.name;
  if (body === undefined) p.warn(token, `'${token.text}' is used outside a function`);
  const units = new TextEncoder().encode(body?.routine.name.text ?? '');
  const value = stringNode(token, { element: p.types.char, units });
  const type = arrayOf(qualified(p.types.char, CONST), units.length + 1);
  const constant = { kind: 'string', literal: value.literal } as const;
  const variable: Variable = {
    kind: 'variable',
    name: token,
    starts: [token],
    linkage: 'none',
    label: undefined,
    deprecated: undefined,
    type,
    storage: 'static',
    defined: true,
    align: undefined,
    initializer: { token, stores: [{ offset: 0, bits: undefined, type, value, repeats: [], constant }], extent: 0 },
  };
  if (body !== undefined) body.name = variable;
  return variable;
}
