// The part of GNU ld's script language that stands in for a library, as libc.so and libm.so do:
//   script = (("GROUP" | "INPUT") "(" input* ")" | any other command)*
//   input  = file | "-l" name | "-l:" file | "AS_NEEDED" "(" input* ")"

const TOKEN = /\/\*[\s\S]*?(?:\*\/|$)|#.*|"[^"]*"?|[()]|(?:[^\s(),;"/]|\/(?!\*))+/g;

/** An input as the search takes names, or nothing if it is static. */
function targetOf(token: string): string | undefined {
  const input = token.replaceAll('"', '').replace(/^(?:=|\$SYSROOT|-l:)/, '');
  if (input === '' || input.endsWith('.a') || input.endsWith('.o')) return undefined;
  return input.startsWith('-l') ? `lib${input.slice(2)}.so` : input;
}

/** The shared libraries that a script names, with the `AS_NEEDED` ones last; nothing if `text` is no such script. */
export function scriptTargets(text: string): string[] | undefined {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith('/*') && !token.startsWith('#'));
  const always: string[] = [];
  const asNeeded: string[] = [];
  const commands: string[] = [];
  let isScript = false;
  for (const [i, token] of tokens.entries()) {
    if (token === '(') commands.push(tokens[i - 1] ?? '');
    const listsInputs = commands[0] === 'GROUP' || commands[0] === 'INPUT';
    isScript ||= listsInputs;
    if (token === ')') {
      if (commands.pop() === undefined) return undefined;
    } else if (listsInputs && token !== '(' && token !== 'AS_NEEDED') {
      const target = targetOf(token);
      if (target !== undefined) (commands.length > 1 ? asNeeded : always).push(target);
    }
  }
  return isScript && commands.length === 0 ? [...new Set([...always, ...asNeeded])] : undefined;
}
