// Builds DLLs and Mach-O libraries with clang and lld, which need no system's headers or libraries for it.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { skipWithoutTool, temporaryFolder } from '../support/native.js';

export const skip = skipWithoutTool('clang') || skipWithoutTool('ld.lld') || skipWithoutTool('llvm-config');

const root = fs.realpathSync(temporaryFolder());

/** A new folder with these files in it. */
export function folder(files = {}) {
  const path = fs.mkdtempSync(join(root, 'é '));
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(path, name)), { recursive: true });
    fs.writeFileSync(join(path, name), contents);
  }
  return path;
}

export function llvm(tool, ...args) {
  const tools = execFileSync('llvm-config', ['--bindir'], { encoding: 'utf8' }).trim();
  return execFileSync(join(tools, `llvm-${tool}`), args, { encoding: 'utf8', maxBuffer: 1 << 28 });
}

function link(name, target, source, flags) {
  const path = join(folder(), name);
  const args = [`--target=${target}`, '-fuse-ld=lld', '-nostdlib', '-x', 'c', '-', '-x', 'none', ...flags];
  execFileSync('clang', [...args, '-o', path], { input: source });
  return { path, bytes: fs.readFileSync(path), imports: path.replace(/\.dll$/, '.lib') };
}

export const dll = (name, source, flags = [], cpu = 'x86_64') =>
  link(name, `${cpu}-pc-windows-msvc`, `#define API __declspec(dllexport)\n${source}`, [
    '-shared',
    '-Wl,/noentry',
    ...flags,
  ]);

export const dylib = (installName, source, flags = [], cpu = 'arm64') =>
  link('built.dylib', `${cpu}-apple-macos11`, source, ['-dynamiclib', '-install_name', installName, ...flags]);

export function fat(...libraries) {
  const path = join(folder(), 'fat.dylib');
  llvm('lipo', '-create', ...libraries.map((library) => library.path), '-output', path);
  return { path, bytes: fs.readFileSync(path) };
}
