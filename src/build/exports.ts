/** The functions that C text declares. Only a miss loads this, and with it the C front end. */
import { collect } from '../headers/collect.js';
import type { Binding, Collected, Skipped } from '../headers/declarations.js';
import { settingsOf } from '../headers/options.js';
import { splitDefine } from '../headers/pkg-config.js';
import { failure } from '../support/errors.js';
import { INCLUDE_OPTIONS, takeValues, withResponses } from './flags.js';
import type { Request } from './request.js';
import { foldersIn } from './toolchain.js';

export interface Exports extends Pick<Collected, 'targets' | 'definitions'> {
  readonly functions: readonly Binding[];
  readonly skipped: readonly Skipped[];
}

/** Flags that change what a declaration means, in ways that the front end does not follow. */
const CHANGES_LAYOUT =
  /^-(fshort-(enums|wchar)|fpack-struct(=\d+)?|mlong-double-\d+|mabi=.*|mms-bitfields|fpcc-struct-return)$/;

const SIGNED_CHAR = process.platform !== 'linux' || /^(x64|ia32|loong64)$/.test(process.arch);
const CHANGES_CHAR = SIGNED_CHAR ? /^-f(unsigned|no-signed)-char$/ : /^-f(signed|no-unsigned)-char$/;

/** The names that `-U` removes, and that no later `-D` defines again. */
function undefinedBy(flags: readonly string[]): string[] {
  const names = new Set<string>();
  for (const [index, flag] of flags.entries()) {
    const value = flag.slice(2) || (flags[index + 1] ?? '');
    if (flag.startsWith('-U')) names.add(value);
    if (flag.startsWith('-D')) names.delete(value.replace(/[=(].*/s, ''));
  }
  return [...names];
}

export function exportsOf(code: string, request: Request): Exports {
  const flags = withResponses(request.flagsOf(request.c));
  const layout = flags.find((flag) => CHANGES_LAYOUT.test(flag) || CHANGES_CHAR.test(flag));
  if (layout) throw failure('UNSUPPORTED', `inline cannot bind code that is compiled with ${layout}. Use build`);
  // C is built with -O2, unless a later flag says otherwise.
  const optimising = flags.findLast((flag) => flag.startsWith('-O')) === '-O0' ? [] : ['__OPTIMIZE__'];
  const forced = takeValues(flags, '-include').values.map((path) => `#include "${path}"\n`);
  const settings = settingsOf('inline', [...forced.map((line) => ({ code: line })), { code }], {
    includePaths: [
      ...request.includePaths,
      ...takeValues(flags, ...INCLUDE_OPTIONS).values,
      ...['CPATH', 'C_INCLUDE_PATH'].flatMap(foldersIn),
    ],
    defines: Object.fromEntries(
      [...optimising, ...request.defines, ...takeValues(flags, '-D').values].map(splitDefine),
    ),
    undefines: undefinedBy(flags),
  });
  const { targets, definitions, functions, skipped } = collect(settings);
  return {
    targets,
    definitions,
    functions: functions.map(({ name, symbol, type, options }) => ({ name, symbol, type, options })),
    skipped: skipped.filter(({ kind, reason }) => kind === 'function' && !/\b(static|inline)\b/.test(reason)),
  };
}
