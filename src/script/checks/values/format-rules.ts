/**
 * What a format asks of its arguments. The compiler applies this to one that is written out, and the host to any other.
 *
 * An argument is described by a code, a space and its type. A code is `i` or `f` with a size, `v` for void, `o` for
 * another object, or `*` before one of those. Only a difference that gives a wrong value counts.
 */

/** Groups: the place, the stars, the length and the letter. */
const PRINT = /%(?:(\d+)\$)?[-+ #0'I]*((?:\*(?:\d+\$)?|\d*)(?:\.(?:\*(?:\d+\$)?|\d*))?)(hh|ll|[hlLqjzt]?)(.?)/gs;
const SCAN = /%(?:(\d+)\$)?(\*?\d*m?)(hh|ll|[hlLqjzt]?)(\[\^?\]?[^\]]*\]?|.?)/gs;

const NAMES: Readonly<Record<string, string>> = {
  i1: 'char',
  i2: 'short',
  i4: 'int',
  i8: 'long',
  f4: 'float',
  f8: 'double',
  v: 'void',
};

const integer = (length: string): string => `i${length === '' ? 4 : length === 'h' ? 2 : length === 'hh' ? 1 : 8}`;

function printed(length: string, letter: string): string | undefined {
  if (/[diouxXbB]/.test(letter)) return integer(length.startsWith('h') ? '' : length);
  if (/[aefg]/i.test(letter)) return 'f8';
  if (letter === 'c' || letter === 'C') return 'i4';
  if (letter === 's' || letter === 'S') return length === 'l' || letter === 'S' ? '*i4' : '*i1';
  return letter === 'n' ? `*${integer(length)}` : letter === 'p' ? '*v' : undefined;
}

function scanned(length: string, letter: string, allocates: boolean): string | undefined {
  if (/^[diouxXbn]/.test(letter)) return `*${integer(length)}`;
  if (/^[aefg]/i.test(letter)) return length ? '*f8' : '*f4';
  if (letter === 'p') return '**v';
  if (!/^[csCS[]/.test(letter)) return undefined;
  return `${allocates ? '**' : '*'}${length === 'l' || /^[CS]/.test(letter) ? 'i4' : 'i1'}`;
}

function fits(given: string, wanted: string): boolean {
  if (given[0] !== '*' || wanted[0] !== '*') return given === wanted;
  return wanted === '*v' || given === '*v' || fits(given.slice(1), wanted.slice(1));
}

function spelled(code: string): string {
  const stars = code.lastIndexOf('*') + 1;
  return `${NAMES[code.slice(stars)]}${stars > 0 ? ' ' : ''}${'*'.repeat(stars)}`;
}

/** What is wrong, if anything is. Arguments that are left over do no harm (C11 7.21.6.1). */
export function faultInFormat(format: string, isScan: boolean, given: readonly string[]): string | undefined {
  let next = 0;
  for (const [written, place, stars = '', length = '', letter = ''] of format.matchAll(isScan ? SCAN : PRINT)) {
    if (letter === '%' || (letter === 'm' && !isScan)) continue;
    const shown = () => `'${written.slice(0, 40).replace(/[^ -~]/g, '?')}'`;
    const own = isScan ? scanned(length, letter, stars.endsWith('m')) : printed(length, letter);
    if (own === undefined) return `${shown()} is not a conversion`;
    if (isScan && stars.startsWith('*')) continue;
    const counts = Array.from(stars.matchAll(/\*(\d*)/g), ([, number]) => ['i4', number] as const);
    for (const [wanted, number] of [...counts, [own, place] as const]) {
      const index = number ? Number(number) - 1 : next++;
      const argument = given[index];
      if (argument === undefined) return `${shown()} takes '${spelled(wanted)}', and there is no argument for it`;
      const space = argument.indexOf(' ');
      if (fits(argument.slice(0, space), wanted)) continue;
      return `${shown()} takes '${spelled(wanted)}', but value ${index + 1} is '${argument.slice(space + 1)}'`;
    }
  }
  return undefined;
}
