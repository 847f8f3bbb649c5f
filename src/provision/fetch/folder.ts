/** Copies a local source folder, so that nothing done in the copy reaches the original. */
import * as fs from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';

const isWithin = (folder: string, path: string): boolean => (path + sep).startsWith(join(folder, sep));

async function copyFile(from: string, to: string): Promise<void> {
  await fs.promises.copyFile(from, to, fs.constants.COPYFILE_FICLONE);
  const { atimeMs, mtimeMs } = fs.statSync(from);
  fs.utimesSync(to, atimeMs / 1000, mtimeMs / 1000);
}

/**
 * Keeps modes and times, and leaves out sockets, devices and the folders in `except`. A link to something that is
 * copied leads to its copy, and any other is replaced by what it leads to. `source` and `except` are real paths.
 */
export async function copyFolder(source: string, target: string, except: readonly string[]): Promise<void> {
  /** The folders that are copied whole, each with its copy. */
  const roots = new Map([[source, target]]);

  async function copyLink(from: string, to: string): Promise<void> {
    if (!fs.existsSync(from)) {
      // The build may make what it leads to.
      const text = fs.readlinkSync(from);
      if (!isAbsolute(text) && isWithin(target, join(dirname(to), text))) fs.symlinkSync(text, to);
      return;
    }
    const real = fs.realpathSync(from);
    const root = [...roots].find(([folder]) => isWithin(folder, real));
    if (root) return fs.symlinkSync(relative(dirname(to), join(root[1], relative(root[0], real))) || '.', to);
    const status = fs.statSync(real);
    if (status.isDirectory()) roots.set(real, to);
    await copy(real, to, status);
  }

  async function copy(from: string, to: string, kind: fs.Dirent | fs.Stats): Promise<void> {
    if (kind.isSymbolicLink()) return copyLink(from, to);
    if (kind.isFile()) return copyFile(from, to);
    if (kind.isDirectory() && !except.includes(from)) await copyEntries(from, to);
  }

  async function copyEntries(from: string, to: string): Promise<void> {
    const entries = fs.readdirSync(from, { withFileTypes: true });
    fs.mkdirSync(to);
    for (const entry of entries) await copy(join(from, entry.name), join(to, entry.name), entry);
  }

  await copyEntries(source, target);
}
