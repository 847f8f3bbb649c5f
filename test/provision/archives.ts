// Makes archives with the system's tools, and with Python those that no honest tool would write.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { skipWithoutTool, temporaryFolder } from '../support/native.js';

const root = temporaryFolder();

export const skipWithout = (...tools) => tools.map(skipWithoutTool).find(Boolean) ?? false;

/** A new folder with these files. */
export function folderOf(files = {}) {
  const folder = mkdtempSync(join(root, "it's "));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileOf(bytes) {
  return join(folderOf({ archive: bytes }), 'archive');
}

export function output(cwd, tool, args, input?) {
  return execFileSync(tool, args, { cwd, input, maxBuffer: 1 << 28, stdio: 'pipe' });
}

const CRAFT = `
import io, json, sys, tarfile, zipfile
TYPES = dict(file=b'0', hard=b'1', link=b'2', device=b'3', folder=b'5', pipe=b'6')
MODES = dict(file=0o100644, link=0o120777, device=0o20644, folder=0o40755, pipe=0o10644)
for number, entries in enumerate(json.load(sys.stdin)):
    with tarfile.open(f'{number}.tar', 'w') as tar, zipfile.ZipFile(f'{number}.zip', 'w') as zip:
        for kind, name, text in entries:
            info = tarfile.TarInfo(name)
            info.type = TYPES[kind]
            if kind == 'file': info.size = len(text)
            else: info.linkname = text
            tar.addfile(info, io.BytesIO(text.encode()))
            info = zipfile.ZipInfo(name)
            info.external_attr = MODES.get(kind, 0) << 16
            zip.writestr(info, text)
`;

/** A tar and a zip for each list of [kind, name, content or target]. */
export function crafted(lists) {
  const folder = folderOf();
  output(folder, 'python3', ['-c', CRAFT], JSON.stringify(lists));
  return lists.map((_, index) => ({ tar: join(folder, `${index}.tar`), zip: join(folder, `${index}.zip`) }));
}
