/** What the declarations of one procedure or module have said of each name. */
import { abridge } from '../../support/describe.js';
import { type Constants, parseExpression } from './expressions.js';
import { type Procedure, Refusal } from './model.js';
import { type TypeText, takeStar, takeType } from './specifiers.js';
import { findOutside, type Statement, splitOutside, takeGroup } from './statements.js';

interface Entity {
  /** The statement that last spoke of it. */
  place?: Statement;
  type?: TypeText;
  bounds?: string;
  /** Its attributes, with what each has in parentheses. */
  readonly attributes: Map<string, string | undefined>;
}

const ATTRIBUTE =
  /^(intent|dimension|optional|value|external|pointer|allocatable|target|volatile|contiguous|asynchronous|parameter|save|intrinsic|public|private|protected|bind|codimension)/;
const IRRELEVANT =
  /^(import|save|data|equivalence|namelist|format\(|entry|intrinsic|public|private|protected|bind\(|common|enum|endenum)/;
/** LAPACK's own kinds. */
const LA_CONSTANTS: Readonly<Record<string, number>> = { sp: 4, dp: 8 };

const plainType = (keyword: string): TypeText => ({ keyword, selector: undefined, star: undefined });

export class Scope {
  readonly #outer: Constants;
  readonly #host: Scope | undefined;
  readonly #entities = new Map<string, Entity>();
  readonly #constants = new Map<string, number | undefined>();
  readonly #implicit = new Map<string, TypeText>();
  /** Resolved when they are used, so that one which is not can be unsupported. */
  readonly interfaces = new Map<string, () => Procedure>();
  #implicitNone = false;
  /** Whether the host's implicit types hold here. In an interface body they do not. */
  readonly #inherits: boolean;

  constructor(outer: Scope | Constants, inherits = false) {
    this.#host = outer instanceof Scope ? outer : undefined;
    this.#outer = outer instanceof Scope ? outer.constants : outer;
    this.#inherits = inherits;
  }

  readonly constants: Constants = (name) => (this.#constants.has(name) ? this.#constants.get(name) : this.#outer(name));

  /** A dummy argument hides a constant of its name. */
  hide(name: string): void {
    this.#constants.set(name, undefined);
  }

  entity(name: string): Entity {
    const entity = this.#entities.get(name) ?? { attributes: new Map() };
    this.#entities.set(name, entity);
    return entity;
  }

  interfaceOf(name: string): (() => Procedure) | undefined {
    return this.interfaces.get(name) ?? this.#host?.interfaceOf(name);
  }

  implicitType(name: string): TypeText {
    const stated = this.#implicit.get(name[0] as string);
    if (stated !== undefined) return stated;
    if (this.#implicitNone) throw new Refusal('UNKNOWN_TYPE', 'it has no type, and implicit none is in force');
    if (this.#inherits && this.#host !== undefined) return this.#host.implicitType(name);
    return plainType(/^[i-n]/.test(name) ? 'integer' : 'real');
  }

  declare(statement: Statement): void {
    const { text } = statement;
    const typed = text.startsWith('implicit') ? undefined : takeType(text);
    if (typed !== undefined) this.#declaration(statement, typed[1], typed[0]);
    else if (text.startsWith('implicit')) this.#implicitRules(text.slice('implicit'.length));
    else if (text.startsWith('use')) this.#use(text);
    else if (text.startsWith('parameter(')) this.#parameters(takeGroup(text.slice('parameter'.length))[0] as string);
    else if (text.startsWith('procedure')) {
      const [name, rest] = takeGroup(text.slice('procedure'.length));
      this.#declaration(statement, rest, undefined, [['external', name]]);
    } else if (/^(#|include['"])/.test(text)) {
      throw new Refusal('UNSUPPORTED', 'includes and directives are not read. Paste the text that they give');
    } else if (!IRRELEVANT.test(text)) {
      const name = ATTRIBUTE.exec(text)?.[0];
      if (name === undefined)
        throw new Refusal('SYNTAX', 'expected a declaration, or the head of a subroutine or function');
      const [inside, rest] = takeGroup(text.slice(name.length));
      this.#declaration(statement, rest, undefined, [[name, inside]]);
    }
  }

  /** declaration = {',' attribute} ['::'] entity {',' entity} */
  #declaration(place: Statement, text: string, type?: TypeText, attributes: [string, string | undefined][] = []): void {
    const colons = findOutside(text, '::');
    const [before, ...listed] = splitOutside(text.slice(0, Math.max(colons, 0)));
    if (before) throw new Refusal('SYNTAX', `expected ',' or '::' before '${abridge(before, 30)}'`);
    for (const attribute of listed) {
      const name = ATTRIBUTE.exec(attribute)?.[0];
      const [inside, rest] = takeGroup(attribute.slice(name?.length));
      if (name === undefined || rest !== '')
        throw new Refusal('SYNTAX', `unknown attribute '${abridge(attribute, 30)}'`);
      attributes.push([name, inside]);
    }
    // An old-style initial value stands between slashes.
    const list =
      colons < 0
        ? splitOutside(text.replace(/^,/, ''), '/')
            .filter((_, i) => i % 2 === 0)
            .join('')
        : text.slice(colons + 2);
    if (list === '') throw new Refusal('SYNTAX', 'expected a name');
    for (const item of splitOutside(list)) this.#entityIn(place, item, type, new Map(attributes));
  }

  /** entity = name ['(' bounds ')'] ['*' length] ['=' value] */
  #entityIn(place: Statement, text: string, type: TypeText | undefined, attributes: Entity['attributes']): void {
    const name = /^[a-z][\w$]*/.exec(text)?.[0] ?? '';
    const [ownBounds, afterBounds] = takeGroup(text.slice(name.length));
    const [star, rest] = takeStar(afterBounds);
    if (name === '' || !/^(=|$)/.test(rest)) throw new Refusal('SYNTAX', `expected a name, got '${abridge(text, 30)}'`);
    const entity = this.entity(name);
    if (type !== undefined && entity.type !== undefined)
      throw new Refusal('SYNTAX', `'${abridge(name)}' already has a type`);
    const bounds = ownBounds ?? attributes.get('dimension');
    if (type !== undefined || bounds !== undefined || entity.place === undefined) entity.place = place;
    if (type !== undefined) entity.type = { ...type, star: star ?? type.star };
    if (bounds !== undefined) entity.bounds = bounds;
    for (const [attribute, inside] of attributes) entity.attributes.set(attribute, inside);
    if (attributes.has('parameter')) this.#define(name, rest.slice(1));
  }

  #parameters(list: string): void {
    for (const item of splitOutside(list))
      this.#define(item.split('=')[0] as string, item.slice(item.indexOf('=') + 1));
  }

  /** Only integers matter, so any other value is left unknown. */
  #define(name: string, text: string): void {
    try {
      const value = parseExpression(text, this.constants);
      if (typeof value === 'number') this.#constants.set(name, value);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }

  #use(text: string): void {
    const known = /^use(::)?la_constants\b/.test(text) ? new Map(Object.entries(LA_CONSTANTS)) : undefined;
    for (const [name, value] of known ?? []) this.#constants.set(name, value);
    for (const item of text.split(/[,:]/)) {
      const [local, original] = item.split('=>') as [string, string?];
      const value = original === undefined ? undefined : this.constants(original);
      if (value !== undefined) this.#constants.set(local, value);
    }
  }

  /** rule = type '(' letter ['-' letter] {',' ...} ')' */
  #implicitRules(text: string): void {
    if (text.startsWith('none')) {
      this.#implicitNone ||= text !== 'none(external)';
      return;
    }
    for (const rule of splitOutside(text)) {
      const open = rule.lastIndexOf('(');
      const [type, rest] = takeType(rule.slice(0, open)) ?? [];
      if (type === undefined || rest !== '' || !/^\(([a-z](-[a-z])?[,)])+$/.test(rule.slice(open)))
        throw new Refusal('SYNTAX', "expected a type and letters, as in 'implicit real*8 (a-h, o-z)'");
      for (const [, first = '', last = first] of rule.slice(open).matchAll(/([a-z])(?:-([a-z]))?/g)) {
        for (let code = first.charCodeAt(0); code <= last.charCodeAt(0); code++)
          this.#implicit.set(String.fromCharCode(code), type);
      }
    }
  }
}
