/** The commands for each build system. */
import { fs, paths } from '../call/search/files.js';
import type { Command, RecipeSource } from './recipe.js';

interface Builder {
  /** Builds and installs. */
  build(options: readonly string[], folder: string): Command[];
  test(options: readonly string[], folder: string): Command[];
}

/** Beside the source, which may have a `build` of its own. */
const CMAKE_FOLDER = '%{source}/../cmake';
const MAKE_PREFIX = ['PREFIX=%{prefix}', 'prefix=%{prefix}'];

function testTarget(folder: string): string {
  const file = ['GNUmakefile', 'makefile', 'Makefile'].map((name) => paths.join(folder, name)).find(fs.existsSync);
  return file && /^(?:[\w-]+ +)*check(?: +[\w-]+)* *:/m.test(fs.readFileSync(file, 'latin1')) ? 'check' : 'test';
}

const BUILDERS: Readonly<Record<Extract<RecipeSource['build'], string>, Builder>> = {
  autoconf: {
    build: (options, folder) => [
      ...(fs.existsSync(paths.join(folder, 'configure')) ? [] : [['autoreconf', '--install']]),
      // Through sh, since a zip file may have lost the script's mode.
      ['sh', './configure', '--prefix=%{prefix}', '--libdir=%{prefix}/lib', ...libtoolOptions(folder), ...options],
      ['%{make}', '-j%{jobs}'],
      ['%{make}', 'install'],
    ],
    test: (_, folder) => [['%{make}', testTarget(folder)]],
  },
  cmake: {
    build: (options) => [
      [
        ...['cmake', '-S', '.', '-B', CMAKE_FOLDER, '-DCMAKE_BUILD_TYPE=Release', '-DBUILD_SHARED_LIBS=ON'],
        ...['-DCMAKE_INSTALL_PREFIX=%{prefix}', '-DCMAKE_INSTALL_LIBDIR:PATH=lib'],
        ...['-DCMAKE_POSITION_INDEPENDENT_CODE=ON', ...options],
      ],
      ['cmake', '--build', CMAKE_FOLDER, '--config', 'Release', '--parallel', '%{jobs}'],
      ['cmake', '--install', CMAKE_FOLDER, '--config', 'Release'],
    ],
    test: () => [['cmake', '-E', 'chdir', CMAKE_FOLDER, 'ctest', '-C', 'Release', '--output-on-failure']],
  },
  make: {
    build: (options) => [
      ['%{make}', '-j%{jobs}', ...MAKE_PREFIX, ...options],
      ['%{make}', 'install', ...MAKE_PREFIX, ...options],
    ],
    test: (options, folder) => [['%{make}', testTarget(folder), ...MAKE_PREFIX, ...options]],
  },
};

/** Both kinds of library, fit to link into a shared one. A hand-written `configure` may refuse what it does not know. */
function libtoolOptions(folder: string): string[] {
  const script = paths.join(folder, 'configure');
  const options = ['--enable-shared', '--enable-static', '--with-pic'];
  if (!fs.existsSync(script)) return options;
  const text = fs.readFileSync(script, 'latin1');
  return options.filter((option) => text.includes(option));
}

export function buildCommands({ build, options = [] }: RecipeSource, folder: string): readonly Command[] {
  return typeof build === 'string' ? BUILDERS[build].build(options, folder) : build;
}

export function testCommands({ build, options = [], test }: RecipeSource, folder: string): readonly Command[] {
  if (test === true && typeof build === 'string') return BUILDERS[build].test(options, folder);
  return typeof test === 'object' ? test : [];
}
