/** What `ferrule bind` does. */
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { decodeSource, readBytes } from '../c/source.js';
import { collect } from '../headers/collect.js';
import type { Collected } from '../headers/declarations.js';
import { moduleOptions } from '../headers/generate/index.js';
import { writeModule } from '../headers/generate/module.js';
import { withLayouts } from '../headers/layouts.js';
import { type ParseOptions, settingsOf } from '../headers/options.js';
import { splitDefine } from '../headers/pkg-config.js';
import { failure } from '../support/errors.js';
import { json, report } from './output.js';
import { writeWhole } from './write.js';

type Lists =
  'library' | 'libraryPath' | 'include' | 'system' | 'define' | 'undefine' | 'pkgConfig' | 'only' | 'exclude';

type Options = { readonly [Name in Lists]?: string[] } & {
  readonly output?: string;
  readonly target?: string;
  readonly overrides?: string;
  readonly json?: boolean;
};

function readOverrides(path: string): ParseOptions['overrides'] {
  const bytes = readBytes(path);
  if (bytes === undefined) throw failure('FILE_NOT_FOUND', `There is no file ${path}`);
  const text = decodeSource(bytes, path);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw failure('SYNTAX', `${path} is not JSON: ${(error as Error).message}`);
  }
}

/** On the command line a path starts at the working folder, and in the module at the module. */
function fromOutput(path: string, output: string | undefined): string {
  if (isAbsolute(path)) return path;
  const way = relative(dirname(resolve(output ?? 'module')), path);
  return isAbsolute(way) ? way : `./${way.replaceAll(sep, '/')}`.replace(/^\.\/(?=\.\.(?:\/|$))/, '');
}

function summary(output: string, declarations: Collected, listed: boolean): string {
  const { functions, macros, constants, variables, types, skipped } = declarations;
  const counts = {
    function: functions.length + macros.length,
    constant: constants.length,
    variable: variables.length,
    type: types.length,
  };
  const parts = Object.entries(counts).map(([what, count]) => `${count} ${what}${count === 1 ? '' : 's'}`);
  const left = skipped.length === 0 ? '' : `; ${skipped.length} not bound${listed ? ', listed at its end' : ''}`;
  return `${output}: ${parts.join(', ')}${left}`;
}

export function bind(headers: string[], options: Options): void {
  const { output } = options;
  const extension = output === undefined ? 'ts' : /\.(m?[tj]s)$/.exec(output)?.[1];
  if (!options.json && (extension === undefined || /\.d\.m?ts$/.test(output ?? ''))) {
    throw failure('UNSUPPORTED', `Cannot write a module to ${output}: its extension must be .ts, .mts, .js or .mjs`);
  }
  const settings = settingsOf('bind', headers, {
    includePaths: options.include,
    systemPaths: options.system,
    defines: Object.fromEntries((options.define ?? []).map(splitDefine)),
    undefines: options.undefine,
    pkgConfig: options.pkgConfig,
    target: options.target,
    only: options.only,
    exclude: options.exclude,
    overrides: options.overrides === undefined ? undefined : readOverrides(options.overrides),
  });
  const library = options.library?.map((name) => (/[/\\]/.test(name) ? fromOutput(name, output) : name));
  const module = moduleOptions(settings, {
    library,
    paths: options.libraryPath?.map((path) => fromOutput(path, output)),
  });
  const declarations = collect(settings);
  for (const warning of declarations.warnings) report(`warning: ${warning}`);
  const isScript = !options.json && extension?.endsWith('js') === true;
  const text = options.json
    ? `${json(withLayouts(declarations))}\n`
    : writeModule(declarations, { ...module, language: isScript ? 'js' : 'ts' });
  if (output === undefined) {
    process.stdout.write(text);
    return;
  }
  if (declarations.files.some((file) => resolve(file) === resolve(output))) {
    throw failure('UNSUPPORTED', `Cannot write to ${output}: it is one of the headers`);
  }
  const files = new Map([[output, text]]);
  if (isScript)
    files.set(output.replace(/\.(m?)js$/, '.d.$1ts'), writeModule(declarations, { ...module, language: 'dts' }));
  writeWhole(files);
  report(summary(output, declarations, !options.json));
}
