/** Reads a pasted procedure: its head and declarations, with or without its body, interface block or module. */
import { abridge } from '../../support/describe.js';
import { FerruleError, failure } from '../../support/errors.js';
import type { Constants } from './expressions.js';
import { type Dummy, type Element, type Intent, type Procedure, Refusal } from './model.js';
import { Scope } from './scope.js';
import { checkDummy, checkResult, resolveDimensions, resolveType, type TypeText, takeType } from './specifiers.js';
import { findOutside, readingsOf, type Statement, splitOutside, takeGroup } from './statements.js';

const LONGEST_TEXT = 1 << 20;
const DEEPEST = 16;
const MOST_DUMMIES = 255;
const NAME = /^[a-z][\w$]*$/;
const PREFIX = /^(pure|impure|elemental|recursive|non_recursive|simple|module)/;
const END = /^end((subroutine|function)[\w$]*)?$/;
const INTERFACE = /^(abstract)?interface([a-z][\w$]*(\(.*\))?)?$/;
const EXECUTABLE =
  /^([a-z]\w*:(?!:)|call|if\(|do\d*(,?while\(|,?concurrent\(|$)|goto|return|continue|stop|errorstop|print|read|select|block|contains$|(write|open|close|inquire|allocate|deallocate|nullify|where|forall|associate|flush|rewind)\()/;

interface Head {
  readonly place: Statement;
  readonly name: string;
  readonly isFunction: boolean;
  readonly inSubmodule: boolean;
  readonly type: TypeText | undefined;
  readonly dummies: readonly string[];
  readonly result: string;
  /** What is in the parentheses of `bind`. */
  readonly binding: string | undefined;
}

const isAssignment = ({ text }: Statement): boolean =>
  findOutside(text, '=') >= 0 && findOutside(text, '::') < 0 && !/^use[\w$]+,/.test(text);

/** head = {prefix | type} ('subroutine' | 'function') name ['(' names ')'] {'result(' name ')' | 'bind(' ... ')'} */
function headIn(place: Statement): Head | undefined {
  let rest = place.text;
  let type: TypeText | undefined;
  for (;;) {
    const typed = type === undefined ? takeType(rest) : undefined;
    if (typed !== undefined) [type, rest] = typed;
    else if (PREFIX.test(rest)) rest = rest.replace(PREFIX, '');
    else break;
  }
  const [start, keyword, name] = /^(subroutine|function)([a-z][\w$]*)/.exec(rest) ?? [];
  if (start === undefined || name === undefined || isAssignment(place)) return undefined;
  const [list, suffixes] = takeGroup(rest.slice(start.length));
  const dummies = splitOutside(list ?? '');
  if (dummies.includes('*')) throw new Refusal('UNSUPPORTED', 'alternate returns are not supported');
  if (dummies.length > MOST_DUMMIES) throw new Refusal('LIMIT', `a procedure may have ${MOST_DUMMIES} arguments`);
  const wrong = dummies.find((dummy, index) => !NAME.test(dummy) || dummies.indexOf(dummy) < index);
  if (wrong !== undefined) throw new Refusal('SYNTAX', `expected a new argument's name, got '${abridge(wrong, 30)}'`);
  const found = new Map<string, string | undefined>();
  for (rest = suffixes; rest !== ''; ) {
    const suffix = /^(result|bind)(?=\()/.exec(rest)?.[0];
    if (suffix === undefined) throw new Refusal('SYNTAX', `unexpected '${abridge(rest, 30)}' after the arguments`);
    const [inside, after] = takeGroup(rest.slice(suffix.length));
    found.set(suffix, inside);
    rest = after;
  }
  const binding = found.get('bind');
  if (binding !== undefined && !/^c(,name=('[^']*'|"[^"]*"))?$/.test(binding))
    throw new Refusal('SYNTAX', "expected bind(c) or bind(c, name='...')");
  const inSubmodule = /\bmodule\s/i.test(place.written);
  return {
    place,
    name,
    isFunction: keyword === 'function',
    inSubmodule,
    type,
    dummies,
    result: found.get('result') ?? name,
    binding,
  };
}

class Reader {
  readonly #statements: readonly Statement[];
  readonly #found: { name: string; resolve: () => Procedure }[] = [];
  #next = 0;
  #depth = 0;
  /** The outermost procedure so far, for messages. */
  #subject: string | undefined;
  #module: string | undefined;

  constructor(statements: readonly Statement[]) {
    this.#statements = statements;
  }

  #at<T>(place: Statement, action: () => T, what?: string): T {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const where = [this.#subject, `line ${place.line}`, what]
        .flatMap((part) => (part ? abridge(part) : []))
        .join(': ');
      throw failure(error.reason, `${where}: ${error.message}\n  ${abridge(place.written, 120)}`);
    }
  }

  /** Gives each statement to `visit`, until that says it was the last of its block. Any block may be cut short. */
  #each(visit: (statement: Statement) => boolean | undefined): void {
    if (++this.#depth > DEEPEST) throw new Refusal('LIMIT', 'blocks are nested too deeply');
    for (let done = false; !done && this.#next < this.#statements.length; ) {
      const statement = this.#statements[this.#next++] as Statement;
      done = this.#at(statement, () => visit(statement)) === true;
    }
    this.#depth--;
  }

  read(constants: Constants): Procedure {
    const scope = new Scope(constants);
    this.#each((statement) => void this.#outermost(statement, scope));
    const [first, second] = this.#found;
    if (first === undefined) {
      const forms = "func('ddot', ['integer', ...], 'real*8') or func('subroutine name(...) ...')";
      throw failure('SYNTAX', `Expected the head of a subroutine or function, as in ${forms}`);
    }
    if (second !== undefined) {
      throw failure(
        'SYNTAX',
        `The text declares both ${abridge(first.name)} and ${abridge(second.name)}. Paste one procedure`,
      );
    }
    this.#subject = first.name;
    return first.resolve();
  }

  #outermost(statement: Statement, scope: Scope): void {
    const { text, written } = statement;
    const module = /^module\s+([a-z]\w*)$/i.exec(written) ?? /^submodule\((\w+)/.exec(text);
    const head = module ? undefined : headIn(statement);
    if (module) this.#module = module[1]?.toLowerCase();
    else if (head !== undefined)
      this.#found.push({ name: head.name, resolve: this.#procedure(head, new Scope(scope, true), this.#module) });
    else if (INTERFACE.test(text)) this.#interfaces(scope, !text.startsWith('abstract'));
    else if (!/^(contains|end((sub)?module\w*)?)$/.test(text)) this.#declaration(statement, scope);
  }

  #declaration(statement: Statement, scope: Scope): void {
    if (/^type[^(]/.test(statement.text)) this.#each(({ text }) => text.startsWith('endtype'));
    else scope.declare(statement);
  }

  #interfaces(scope: Scope, areCandidates: boolean): void {
    this.#each((statement) => {
      if (statement.text.startsWith('endinterface')) return true;
      if (/^(module)?procedure/.test(statement.text)) return false;
      const head = headIn(statement);
      if (head === undefined) throw new Refusal('SYNTAX', "expected a subroutine, a function or 'end interface'");
      const resolve = this.#procedure(head, new Scope(scope), head.inSubmodule ? this.#module : undefined);
      scope.interfaces.set(head.name, resolve);
      if (areCandidates) this.#found.push({ name: head.name, resolve });
      return false;
    });
  }

  #procedure(head: Head, scope: Scope, module: string | undefined): () => Procedure {
    if (this.#depth === 1 || this.#subject === undefined) this.#subject = head.name;
    for (const name of head.dummies) scope.hide(name);
    this.#each((statement) => {
      if (END.test(statement.text)) return true;
      if (isAssignment(statement) || EXECUTABLE.test(statement.text)) {
        this.#skipBody();
        return true;
      }
      if (INTERFACE.test(statement.text)) this.#interfaces(scope, false);
      else this.#declaration(statement, scope);
      return false;
    });
    let resolved: Procedure | 'under way' | undefined;
    return () => {
      if (resolved === 'under way' || this.#depth > DEEPEST)
        throw new Refusal('LIMIT', 'interfaces are nested too deeply');
      if (resolved !== undefined) return resolved;
      resolved = 'under way';
      this.#depth++;
      resolved = this.#resolve(head, scope, module);
      this.#depth--;
      return resolved;
    };
  }

  #skipBody(): void {
    this.#each(({ text, written }) => {
      if (END.test(text)) return true;
      if (/^[^'"]*\b(subroutine|function)\s+[a-z]/i.test(written)) this.#skipBody();
      return false;
    });
  }

  #resolve(head: Head, scope: Scope, module: string | undefined): Procedure {
    const bindC = head.binding !== undefined;
    const dummies: Dummy[] = [];
    for (const [index, name] of head.dummies.entries()) {
      const add = (): void => {
        dummies.push(dummyIn(scope, name));
        checkDummy({ dummies, bindC }, index);
      };
      this.#at(scope.entity(name).place ?? head.place, add, `argument '${name}'`);
    }
    const place = scope.entity(head.result).place ?? head.place;
    const result = head.isFunction
      ? this.#at(place, () => checkResult(resultIn(scope, head), bindC), 'the result')
      : undefined;
    const label = bindC ? (/['"](.*)['"]/.exec(head.binding)?.[1]?.trim() ?? head.name) : undefined;
    return { name: head.name, dummies, result, bindC, label: label || undefined, module };
  }
}

function refuseIndirect(attributes: ReadonlyMap<string, unknown>): void {
  const found = ['allocatable', 'pointer', 'codimension'].find((name) => attributes.has(name));
  if (found !== undefined) throw new Refusal('UNSUPPORTED', `the attribute ${found} is not supported`);
}

function dummyIn(scope: Scope, name: string): Dummy {
  const { type, bounds, attributes } = scope.entity(name);
  refuseIndirect(attributes);
  const common = { name, byValue: attributes.has('value'), optional: attributes.has('optional') };
  if (attributes.has('external') || scope.interfaces.has(name)) {
    if (type?.keyword === 'character')
      throw new Refusal('UNSUPPORTED', 'a character function as an argument is not supported');
    return { ...common, procedure: scope.interfaceOf(attributes.get('external') ?? name)?.() };
  }
  const intent = attributes.get('intent');
  if (attributes.has('intent') && !/^(in|out|inout)$/.test(intent ?? ''))
    throw new Refusal('SYNTAX', 'an intent is in, out or inout');
  return {
    ...common,
    element: resolveType(type ?? scope.implicitType(name), scope.constants),
    dimensions: bounds === undefined ? undefined : resolveDimensions(bounds, scope.constants),
    intent: intent as Intent | undefined,
  };
}

function resultIn(scope: Scope, head: Head): Element {
  const { type, bounds, attributes } = scope.entity(head.result);
  refuseIndirect(attributes);
  if (bounds !== undefined) throw new Refusal('UNSUPPORTED', 'an array as a result is not supported');
  return resolveType(head.type ?? type ?? scope.implicitType(head.result), scope.constants);
}

export function parseProcedure(source: string, constants: Constants): Procedure {
  if (source.length > LONGEST_TEXT) throw failure('LIMIT', `Fortran text may have ${LONGEST_TEXT} characters`);
  let firstError: unknown;
  for (const statements of readingsOf(source)) {
    try {
      return new Reader(statements).read(constants);
    } catch (error) {
      // Only a fault of syntax suggests that the text is in the other form.
      if (!(error instanceof FerruleError) || error.code !== 'ERR_FERRULE_SYNTAX') throw firstError ?? error;
      firstError ??= error;
    }
  }
  throw firstError;
}
