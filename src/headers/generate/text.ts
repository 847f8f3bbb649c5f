/** Pieces of JavaScript source. Whatever came from a header goes in as quoted text or inside a comment. */

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** What cannot name a binding or a type in a module, or means something that the module needs. */
const RESERVED = new Set(
  (
    'any arguments as asserts await bigint boolean break case catch class const continue debugger declare default delete ' +
    'do else enum eval export exports extends false finally for function globalThis if implements import in infer ' +
    'instanceof interface intrinsic keyof let module never new null number object package private protected public ' +
    'readonly require return static string super switch symbol this throw true try type typeof undefined unique unknown ' +
    'var void while with yield Infinity NaN Object Promise __esModule __dirname __filename'
  ).split(' '),
);

export function isUsableName(name: string): boolean {
  return IDENTIFIER.test(name) && !RESERVED.has(name);
}

export function quoted(text: string): string {
  if (/^[ -&(-[\]-~]*$/.test(text)) return `'${text}'`;
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found));
  return `'${escaped.replace(/[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g, (odd) => `\\u${odd.charCodeAt(0).toString(16).padStart(4, '0')}`)}'`;
}

/** As a property in an object literal, where a plain `__proto__` would set the prototype. */
export function key(name: string): string {
  return name === '__proto__' ? `[${quoted(name)}]` : IDENTIFIER.test(name) ? name : quoted(name);
}

export function numeral(value: number | bigint): string {
  return typeof value === 'bigint' ? `${value}n` : Object.is(value, -0) ? '-0' : String(value);
}

/** Text for a `//` comment, which any line break would end. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
}

const DOXYGEN: Readonly<Record<string, string>> = { brief: '', return: '@returns ', sa: '@see ' };

export function jsDoc(parts: readonly (string | undefined | false)[], indent = ''): string {
  let text = parts.filter(Boolean).join('\n\n');
  if (text === '') return '';
  if (/[\\@]/.test(text)) {
    text = text
      .replace(
        /^[ \t]*[\\@](brief|param|returns?|sa|see|since|deprecated)\b(?:\[[\w, ]*\])? ?/gm,
        (_, tag: string) => DOXYGEN[tag] ?? `@${tag} `,
      )
      // These would speak to the compiler.
      .replace(/@(?=ts-|internal|jsx)/g, '\\@');
  }
  text = text.replaceAll('*/', '*\\/');
  if (!text.includes('\n')) return `${indent}/** ${text} */\n`;
  const lines = `\n${text}`.replaceAll('\n', `\n${indent} * `).replaceAll(' \n', '\n');
  return `${indent}/**${lines}\n${indent} */\n`;
}

/** A long struct, union or enum, with a member on each line. */
export function definitionLiteral(text: string | null): string {
  if (text === null) return 'null';
  const [, head, body, tail] = (text.length > 80 && /^([^{<(]*[{<]) (.*) ([}>])$/.exec(text)) || [];
  if (body === undefined || /[`\\$\n]/.test(text)) return quoted(text);
  let depth = 0;
  const lines = body.replace(/->|, |[[{(<>)}\]]/g, (mark) => {
    if (mark.length === 1) depth += '[{(<'.includes(mark) ? 1 : -1;
    return mark === ', ' && depth === 0 ? ',\n    ' : mark;
  });
  return `\`${head}\n    ${lines}\n  ${tail}\``;
}
