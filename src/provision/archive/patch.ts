/** Applies a unified diff, whole or not at all. Text is held as Latin-1, so that bytes in any encoding stay as they are. */
import { isUtf8 } from 'node:buffer';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { StructuredPatch } from 'diff';
import { failure, isCodedError } from '../../support/errors.js';
import { libraries } from './libraries.js';
import { faultOfName, partsOf, quoted, resolveInside } from './paths.js';

interface PatchOptions {
  /** How many leading folders to drop from each name, as `patch -p`. The default is 1. */
  readonly strip?: number;
  /** What messages call the patch. */
  readonly name?: string;
}

interface Content {
  readonly text: string;
  readonly mode: number;
}

/** The new content of each path; undefined for a file to remove. */
type Changes = Map<string, Content | undefined>;

const NO_FILE = '/dev/null';
const withoutReturn = (line: string) => (line.endsWith('\r') ? line.slice(0, -1) : line);

function textOf(patch: string | Uint8Array): string {
  let bytes = Buffer.from(patch);
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'feff') bytes.swap16();
  if (mark === 'feff' || mark === 'fffe') bytes = Buffer.from(bytes.toString('utf16le'));
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  const plain = /^(@@ |diff ).*\r\n/m.test(text) && !/(?<!\r)\n/.test(text) ? text.replaceAll('\r\n', '\n') : text;
  // The signature of `git format-patch` would pass for a removed line.
  return plain.replace(/^-- \n\d+\.\d+.*\n(?=\n|$)/gm, '');
}

/** The library has decoded a name that git quoted, and no other. */
function decodeName(name: string): string {
  const bytes = Buffer.from(name, 'latin1');
  return bytes.toString('latin1') === name && isUtf8(bytes) ? bytes.toString() : name;
}

function locate(folder: string, written: string, strip: number): string {
  const whole = decodeName(written);
  const parts = whole.split(/\/+/);
  if (parts.length <= strip) throw new Error(`${quoted(whole)} has too few folders for strip: ${strip}`);
  const name = parts.slice(strip).join('/');
  const fault = faultOfName(name) ?? (partsOf(name).length === 0 ? 'names no file' : undefined);
  const path = fault ? undefined : resolveInside(folder, name);
  if (path === undefined) throw new Error(`${quoted(whole)} ${fault ?? 'leads out of the folder through a link'}`);
  return path;
}

function contentAt(path: string, changes: Changes): Content | undefined {
  if (changes.has(path)) return changes.get(path);
  const status = fs.statSync(path, { throwIfNoEntry: false });
  if (status && !status.isFile()) throw new Error(`${path} is not a file`);
  return status && { text: fs.readFileSync(path, 'latin1'), mode: status.mode & 0o777 };
}

/** Lines match whatever their endings, and new lines end as most of the file's do. */
function patched(text: string, patch: StructuredPatch, name: string): string {
  const lines = text.split('\n');
  const ending = lines.filter((line) => line.endsWith('\r')).length * 2 >= lines.length ? '\r' : '';
  const fit = (line: string, index: number, all: string[]) =>
    text === '' || line[0] !== '+' ? line : withoutReturn(line) + (all[index + 1]?.[0] === '\\' ? '' : ending);
  // The search for a hunk's place takes as long as its line number is large.
  const hunks = patch.hunks.map((hunk) => ({
    ...hunk,
    oldStart: Math.min(hunk.oldStart, lines.length),
    lines: hunk.lines.map(fit),
  }));
  const compareLine = (_: number, line: string | undefined, __: string, wanted: string) =>
    line !== undefined && withoutReturn(line) === withoutReturn(wanted);
  const attempt = (count: number) =>
    libraries().applyPatch(
      text,
      { ...patch, hunks: hunks.slice(0, count) },
      { compareLine, autoConvertLineEndings: false },
    );
  const result = attempt(hunks.length);
  if (result !== false) return result;
  const failed = hunks.findIndex((_, index) => attempt(index + 1) === false);
  throw new Error(`hunk ${failed + 1}, for line ${patch.hunks[failed]?.oldStart}, does not match ${name}`);
}

function plan(patch: StructuredPatch, folder: string, strip: number, changes: Changes): void {
  const { oldFileName = NO_FILE, newFileName = NO_FILE, hunks } = patch;
  const name = quoted(decodeName(newFileName === NO_FILE ? oldFileName : newFileName));
  if (oldFileName === NO_FILE && newFileName === NO_FILE) throw new Error('a hunk has no file name before it');
  if (hunks.some((hunk) => Number.isNaN(hunk.oldStart))) throw new Error(`a hunk of ${name} has no line numbers`);
  if (patch.isBinary || /^1[26]/.test(patch.newMode ?? patch.oldMode ?? ''))
    throw new Error(`${name} is a binary file, a link or a submodule, which cannot be patched`);
  const paths = [oldFileName, newFileName]
    .filter((each) => each !== NO_FILE)
    .map((each) => locate(folder, each, strip));
  const [first, last] = [paths[0] as string, paths.at(-1) as string];
  const moves = patch.isRename || patch.isCopy;
  // `diff file.orig file` names two files and means one.
  const from = moves || (!contentAt(last, changes) && contentAt(first, changes)) ? first : last;
  const before = contentAt(from, changes);
  // `diff -N` dates a file that is absent at the epoch.
  const isEpoch = (header = '') => /^(1970-01-01|1969-12-31) /.test(header);
  const fromNothing = hunks.length === 1 && hunks[0]?.oldLines === 0 && hunks[0].oldStart === 1;
  const creates = patch.isCreate || oldFileName === NO_FILE || (fromNothing && isEpoch(patch.oldHeader));
  if ((creates && before?.text) || (moves && contentAt(last, changes))) throw new Error(`${name} exists already`);
  if (!before && !creates && !fromNothing) throw new Error(`there is no file for ${name}, with strip: ${strip}`);
  const text = patched(before?.text ?? '', patch, name);
  const removes = patch.isDelete || newFileName === NO_FILE || (text === '' && isEpoch(patch.newHeader));
  if (removes && text !== '') throw new Error(`${name} holds more than the patch removes`);
  const mode = patch.newMode ? Number.parseInt(patch.newMode, 8) & 0o755 : (before?.mode ?? 0o644);
  if (patch.isRename) changes.set(from, undefined);
  changes.set(moves ? last : from, removes ? undefined : { text, mode });
}

/** Old files are set aside, so that a failure can put them back. All new ones get one time, so make sees none as stale. */
function commit(folder: string, changes: Changes): void {
  const [work, now] = [fs.mkdtempSync(join(folder, '.patch-')), new Date()];
  const undo: (() => void)[] = [];
  const move = (from: string, to: string) => {
    fs.renameSync(from, to);
    undo.push(() => fs.renameSync(to, from));
  };
  try {
    for (const [index, [path, content]] of [...changes].entries()) {
      if (fs.existsSync(path)) move(path, join(work, `old-${index}`));
      if (!content) continue;
      const fresh = join(work, `new-${index}`);
      fs.writeFileSync(fresh, content.text, { encoding: 'latin1', mode: content.mode });
      fs.utimesSync(fresh, now, now);
      const made = fs.mkdirSync(dirname(path), { recursive: true });
      if (made) undo.push(() => fs.rmSync(made, { recursive: true }));
      move(fresh, path);
    }
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw error;
  } finally {
    fs.rmSync(work, { recursive: true, force: true });
  }
}

/** `patch` is the text of the diff, or the bytes of its file. */
export function applyPatch(patch: string | Uint8Array, folder: string, options: PatchOptions = {}): void {
  try {
    const text = textOf(patch);
    if (/^GIT binary patch$/m.test(text)) throw new Error('it changes a binary file, which cannot be patched');
    const files = libraries()
      .parsePatch(text)
      .filter((file) => file.hunks.length > 0 || file.isGit);
    if (files.length === 0) throw new Error('it is not a unified diff');
    const changes: Changes = new Map();
    for (const file of files) plan(file, folder, options.strip ?? 1, changes);
    commit(folder, changes);
  } catch (error) {
    if (isCodedError(error)) throw error;
    throw failure('PATCH_FAILED', `Cannot apply ${options.name ?? 'the patch'}: ${(error as Error).message}`);
  }
}
