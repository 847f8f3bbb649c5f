/** JSON as people write it, with comments and trailing commas. Unlike `JSON.parse`, it always names the line. */
import { abridge } from '../support/describe.js';
import { failure } from '../support/errors.js';

const DEEPEST = 64;
const BLANK = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[\w.+-]+|[\s\S]|$/y;

export function parseJson(text: string, path: string): unknown {
  let start = 0;
  let end = 0;
  let token = '';

  function refuse(problem: string): never {
    const lines = text.slice(0, start).split('\n');
    throw failure('SYNTAX', `${path}:${lines.length}:${(lines.at(-1) as string).length + 1}: ${problem}`);
  }

  function expected(what: string): never {
    return refuse(`expected ${what}, got ${token === '' ? 'the end of the file' : abridge(token, 40)}`);
  }

  function advance(): void {
    for (BLANK.lastIndex = end; BLANK.test(text); ) end = BLANK.lastIndex;
    start = end;
    TOKEN.lastIndex = start;
    token = (TOKEN.exec(text) as RegExpExecArray)[0];
    end += token.length;
  }

  function accept(wanted: string): boolean {
    if (token !== wanted) return false;
    advance();
    return true;
  }

  function literal(): unknown {
    try {
      return JSON.parse(token);
    } catch {
      if (token === '"') return refuse('this string does not end on its line');
      if (token[0] === '"') return refuse('this string has a tab or a bad escape. Write a backslash as \\\\');
      return expected('a value');
    }
  }

  // list: (item (',' item)* ','?)? close
  function list(close: string, item: () => void): void {
    while (!accept(close)) {
      item();
      if (!accept(',') && token !== close) expected(`',' or '${close}'`);
    }
  }

  // member: string ':' value
  function member(members: Map<unknown, unknown>, depth: number): void {
    if (token[0] !== '"') expected('a key in double quotes');
    const key = literal();
    if (members.has(key)) refuse(`the key ${token} is given twice`);
    advance();
    if (!accept(':')) expected("':'");
    members.set(key, value(depth));
  }

  // value: '[' list | '{' list | literal
  function value(depth: number): unknown {
    if (depth > DEEPEST) refuse(`nested more than ${DEEPEST} deep`);
    if (accept('[')) {
      const items: unknown[] = [];
      list(']', () => items.push(value(depth + 1)));
      return items;
    }
    if (accept('{')) {
      const members = new Map<unknown, unknown>();
      list('}', () => member(members, depth + 1));
      return Object.fromEntries(members);
    }
    const result = literal();
    advance();
    return result;
  }

  advance();
  const result = value(0);
  if (token !== '') expected('the end of the file');
  return result;
}
