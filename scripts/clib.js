// Compiles clib/, the C library of scripts, with Ferrule's own compiler.
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

export async function compileLibrary(output) {
  mkdirSync('build', { recursive: true });
  const outfile = resolve(`build/clib-${process.pid}.mjs`);
  await build({ entryPoints: ['src/script/library/build.ts'], outfile, bundle: true, platform: 'node', format: 'esm' });
  try {
    const { buildLibrary } = await import(pathToFileURL(outfile).href);
    // Nothing may find half of it.
    writeFileSync(`${outfile}.bin`, buildLibrary('clib', console.error));
    renameSync(`${outfile}.bin`, output);
  } catch (error) {
    console.error(`The C library does not compile.\n${error.code ? error.message : error.stack}`);
    process.exitCode = 1;
  } finally {
    rmSync(outfile);
  }
}
