// Bundles the source into dist/, because Node spends about a millisecond on each module that it imports.
import { isAscii } from 'node:buffer';
import { createHash } from 'node:crypto';
import { appendFileSync, chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { basename, dirname, resolve } from 'node:path';
import { build } from 'esbuild';
import { noticesFor } from './notices.js';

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
];

/**
 * What the command takes from the library's chunks, by the name of each in dist/chunks/. A second copy in its own script
 * would start sooner, but add to the package.
 */
const BORROWED = {
  call: 'cli/call-action',
  debug: 'cli/debug/worker',
  provision: 'cli/provision-action',
  process: 'script/native/process',
};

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
  /(?<=^(?:export )?class )(?:FerruleError|NativeException|CompileError|ScriptError|CheckError|Program|Instance|\w*Library|Pointer|Callback|NativeThread|Registry|File|Handle|VaList)\b/gm;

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

/** Each entry point takes in the whole core, and the little that generated modules need, so that those are one chunk. */
async function bundleLibrary() {
  const entries = [
    ['index', 'entry:index.ts'],
    ...ENTRY_POINTS.map((name) => [basename(name), `entry:${name}/index.ts`]),
    ...Object.entries(BORROWED).map(([name, path]) => [`chunks/${name}`, `entry:${path}.ts`]),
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
    plugins: [virtual('entry', /^entry:/, withCore), keepShownNames],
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
  const plugins = [virtual('builtin', /^node:/, (name) => `module.exports = process.getBuiltinModule('${name}');`)];
  // Most of the time of its first use is V8 scanning the source.
  return build({ ...COMMON, entryPoints: ['src/c/notation.ts'], outfile: 'dist/c.cjs', minify: true, plugins });
}

/** The libraries that fetch and unpack, which the library and the command both load when they first need one. */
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
      virtual('builtin', builtins, (name) => `module.exports = process.getBuiltinModule('${name}');`),
      // With DEBUG set, the proxy agents would print credentials.
      virtual('silent', /^debug$/, () => 'module.exports = () => () => {};'),
    ],
  });
  writeFileSync('dist/fetch.licenses.txt', noticesFor('fetch.cjs', metafile));
}

const borrowFromLibrary = {
  name: 'borrow',
  setup(build) {
    for (const [name, path] of Object.entries(BORROWED)) {
      build.onResolve({ filter: new RegExp(`/${basename(path)}\\.js$`) }, (wanted) =>
        resolve(wanted.resolveDir, wanted.path) === resolve('src', `${path}.js`)
          ? { path: `./${name}.js`, external: true }
          : undefined,
      );
    }
  },
};

/** One script, Commander included, whose bytecode src/cli/launch.ts can keep. */
async function bundleCommand() {
  const outfile = 'dist/chunks/command.cjs';
  // Commander would load this at once, for a feature that we do not use.
  const lazy = "module.exports = new Proxy({}, { get: (_, name) => require('node:child_process')[name] });";
  const licence = readFileSync('node_modules/commander/LICENSE', 'utf8');
  await build({
    ...COMMON,
    entryPoints: ['src/cli/main.ts'],
    outfile,
    // With no bytecode at hand, V8 scans all of it.
    minify: true,
    lineLimit: 160,
    legalComments: 'none',
    // A script that V8 is handed has no `import`.
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'COMMAND_URL' },
    banner: {
      js: `'use strict';\n/* This file includes Commander.\n${licence}*/\nconst COMMAND_URL = require('node:url').pathToFileURL(__filename).href;`,
    },
    plugins: [virtual('lazy', /^node:child_process$/, () => lazy), borrowFromLibrary, keepShownNames],
  });
  // The launcher reads it as Latin-1, and esbuild escapes all but regular expressions.
  if (!isAscii(readFileSync(outfile)))
    throw new Error(`${outfile} must be ASCII: escape the characters in regular expressions`);
  appendFileSync(outfile, `// ${createHash('sha256').update(readFileSync(outfile)).digest('hex')}\n`);
  await build({ ...COMMON, entryPoints: ['src/cli/launch.ts'], outfile: 'dist/cli.cjs' });
  chmodSync('dist/cli.cjs', 0o755);
}

export async function bundle() {
  await Promise.all([bundleNotation(), bundleFetching(), bundleCommand()]);
  // Last, since the build takes dist/index.js to stand for all.
  await bundleLibrary();
}
