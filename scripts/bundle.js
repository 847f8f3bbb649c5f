// Bundles the source into dist/, because Node spends about a millisecond on each module that it imports.
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { basename, dirname, relative, resolve } from 'node:path';
import { build } from 'esbuild';
import { noticesFor } from './notices.js';
import { planScripts } from './plan-scripts.js';

const COMMON = { bundle: true, platform: 'node', target: 'node20.19' };
const ENTRY_POINTS = [
  'libc',
  'headers',
  'bindings',
  'win32',
  'provision',
  'lang/cpp',
  'lang/fortran',
  'build',
  'script',
  'bytecode/lmnt',
  'bytecode/tagha',
];

/** The command and the debugger's thread, by their names in dist/chunks/. */
const PROGRAMS = { command: 'cli/main', debug: 'cli/debug/worker' };

const builtinText = (name) => `module.exports = process.getBuiltinModule('${name}');`;

/** A plugin that supplies the text of the modules whose names match. */
function virtual(name, filter, contentsOf) {
  const setup = (build) => {
    build.onResolve({ filter }, ({ path, namespace }) =>
      namespace === name && path.startsWith('node:') ? undefined : { path, namespace: name },
    );
    build.onLoad({ filter: /./, namespace: name }, ({ path }) => ({ contents: contentsOf(path), resolveDir: '.' }));
  };
  return { name, setup };
}

/** The classes whose names users see, as Node prints an object or an error. Keeping every name would slow the import. */
const SHOWN =
  /(?<=^(?:export )?class )(?:FerruleError|NativeException|CompileError|ScriptError|CheckError|LmntError|TaghaError|Program|Instance|\w*Library|Pointer|Callback|NativeThread|Registry|File|Handle|VaList)\b/gm;

const keepShownNames = {
  name: 'shown-names',
  setup(build) {
    build.onLoad({ filter: /\.ts$/, namespace: 'file' }, ({ path }) => {
      const text = readFileSync(path, 'utf8');
      const naming = (text.match(SHOWN) ?? []).map(
        (name) => `Object.defineProperty(${name}, 'name', { value: '${name}' });`,
      );
      return naming.length > 0 ? { contents: text + naming.join(''), loader: 'ts' } : undefined;
    });
  },
};

/** What is imported on demand is an entry point too. */
const lateEntries = {
  name: 'late-entries',
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      const file = relative('src', resolve(resolveDir, path)).replaceAll('\\', '/');
      return { path: `entry:${file.replace(/js$/, 'ts')}`, namespace: 'entry' };
    });
  },
};

/** Commander is the one package among the chunks. It would load child_process at once, for a feature that we do not use. */
const commander = {
  name: 'commander',
  setup(build) {
    build.onResolve({ filter: /^commander$/ }, () => ({ path: 'commander', namespace: 'commander' }));
    build.onLoad({ filter: /./, namespace: 'commander' }, async () => {
      const lazy = (name) =>
        name === 'node:child_process'
          ? `module.exports = new Proxy({}, { get: (_, key) => process.getBuiltinModule('${name}')[key] });`
          : builtinText(name);
      const { outputFiles } = await build.esbuild.build({
        ...COMMON,
        write: false,
        format: 'esm',
        stdin: { contents: "export * from 'commander';", resolveDir: '.' },
        banner: {
          js: `/*! This file includes Commander.\n${readFileSync('node_modules/commander/LICENSE', 'utf8')}*/`,
        },
        plugins: [virtual('builtin', /^node:/, lazy)],
      });
      return { contents: outputFiles[0].text };
    });
  },
};

/** Each entry point takes in the whole core, and the little that generated modules need, so that those are one chunk. */
async function bundleLibrary() {
  const entries = [
    ['index', 'entry:index.ts'],
    ...ENTRY_POINTS.map((name) => [basename(name), `entry:${name}/index.ts`]),
    ...Object.entries(PROGRAMS).map(([name, path]) => [`chunks/${name}`, `entry:${path}.ts`]),
  ];
  const withCore = (path) =>
    `import './src/index.ts'; import './src/bindings/index.ts'; export * from './src/${path.split(':')[1]}';`;
  const { outputFiles } = await build({
    ...COMMON,
    write: false,
    entryPoints: Object.fromEntries(entries),
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    // V8 scans all of it at each import. Node prints the line of an uncaught error, so lines stay short.
    minify: true,
    lineLimit: 160,
    format: 'esm',
    packages: 'external',
    plugins: [virtual('entry', /^entry:/, withCore), lateEntries, commander, keepShownNames],
  });
  // esbuild would hide a `require` in an ES module behind a helper, where an application's bundler cannot see it.
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text.replaceAll('requireWhenBundled', 'require'));
  }
}

/** The core fetches the C front end in the middle of a call, which only `require` can do. */
function bundleNotation() {
  // An application may bundle it into an ES module, which has no `require`.
  const plugins = [virtual('builtin', /^node:/, builtinText)];
  // Most of the time of its first use is V8 scanning the source.
  return build({ ...COMMON, entryPoints: ['src/c/notation.ts'], outfile: 'dist/c.cjs', minify: true, plugins });
}

/** The libraries that fetch and unpack, which are loaded when one is first needed. */
async function bundleFetching() {
  const builtins = new RegExp(`^(node:.*|${builtinModules.join('|')})$`);
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ['src/provision/archive/third-party.ts'],
    outfile: 'dist/fetch.cjs',
    minify: true,
    lineLimit: 160,
    metafile: true,
    banner: { js: '/* The licences of the packages in this file are in fetch.licenses.txt. */' },
    plugins: [
      virtual('builtin', builtins, builtinText),
      // With DEBUG set, the proxy agents would print credentials.
      virtual('silent', /^debug$/, () => 'module.exports = () => () => {};'),
    ],
  });
  writeFileSync('dist/fetch.licenses.txt', noticesFor('fetch.cjs', metafile));
}

async function bundleLauncher() {
  await planScripts('dist/chunks/command.js', 'dist/chunks/command.json');
  await build({ ...COMMON, entryPoints: ['src/cli/launch.ts'], outfile: 'dist/cli.cjs' });
  chmodSync('dist/cli.cjs', 0o755);
}

export async function bundle() {
  await Promise.all([bundleNotation(), bundleFetching(), bundleLibrary()]);
  // Last, since the build takes dist/cli.cjs to stand for all.
  await bundleLauncher();
}
