// Runs this machine's tools for tests under Wine, which cannot wait for a Linux program or read its output.
// A test leaves NAME.request in a folder, and finds NAME.reply there: see runOnHost in test/support/host.ts.
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, realpathSync, renameSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** A word that is a Windows path, or an option that ends in one, with the path as Linux has it. */
function translated(word, drives) {
  const [, option, drive, rest] = /^(-[A-Za-z]|-.*[=,])?([A-Z]:)([\\/].*)$/.exec(word) ?? [];
  if (!drive) return word;
  return `${option ?? ''}${join(realpathSync(join(drives, drive.toLowerCase())), rest.replaceAll('\\', '/'))}`;
}

function answer(name, drives) {
  const { command, args, input, cwd } = JSON.parse(readFileSync(`${name}.request`, 'utf8'));
  const [folder, ...words] = [cwd, ...args].map((word) => translated(word, drives));
  const child = execFile(command, words, { cwd: folder, maxBuffer: 1 << 28 }, (error, stdout, stderr) => {
    const started = typeof error?.code !== 'string';
    const reply = started ? { status: child.exitCode, stdout, stderr } : { status: null, error: error.message };
    writeFileSync(`${name}.partial`, JSON.stringify(reply));
    renameSync(`${name}.partial`, `${name}.reply`);
  });
  // A tool may end without reading its input.
  child.stdin.on('error', () => {}).end(input);
}

/** Serves `folder` for as long as this process runs. `drives` holds Wine's link for each drive letter. */
export function serveHostCommands(folder, drives) {
  mkdirSync(folder);
  const seen = new Set();
  watch(folder, { persistent: false }, (_, file) => {
    if (!file?.endsWith('.request') || seen.has(file)) return;
    seen.add(file);
    answer(join(folder, file.replace(/\.request$/, '')), drives);
  });
  return folder;
}
