/** Finds this platform's kernel, in the package or near an application's bundle. */
import { failure } from '../support/errors.js';
import { OWN_FILE } from '../support/location.js';

const { basename, dirname, join, resolve } = process.getBuiltinModule('node:path');

const PLATFORM = `${process.platform}-${process.arch}`;
const RELEASED = /^((linux|darwin)-(x64|arm64)|win32-x64)$/;

/** The system's own loader tells the C libraries apart, by refusing the kernel that is not for it. */
const NAMES = process.platform === 'linux' ? [PLATFORM, `${PLATFORM}-musl`] : [PLATFORM];

function installedFolder(): string[] {
  try {
    const { createRequire } = process.getBuiltinModule('node:module');
    return [join(createRequire(OWN_FILE).resolve('ferrule/package.json'), '../dist/kernel')];
  } catch {
    return [];
  }
}

function* folders(): Iterable<string> {
  const own = dirname(OWN_FILE);
  // The folder above a bundle may be anyone's.
  if (basename(own) === 'chunks') yield join(own, '../kernel');
  yield* [join(own, 'kernel'), own];
  yield* installedFolder();
}

function* candidates(stated: string | undefined): Iterable<string> {
  if (stated?.endsWith('.node')) return yield resolve(stated);
  for (const folder of stated ? [resolve(stated)] : folders()) {
    // Electron loads from its archive only by way of a temporary copy, which a signed application may refuse.
    for (const place of new Set([folder.replace(/\.asar(?=[/\\]|$)/, '$&.unpacked'), folder]))
      yield* NAMES.map((name) => join(place, `${name}.node`));
  }
}

function exactPlatform(): string {
  try {
    const mapped = process.getBuiltinModule('node:fs').readFileSync('/proc/self/maps', 'latin1');
    return /\/ld-musl-|-musl\/libc\.so/.test(mapped) ? `${PLATFORM}-musl` : PLATFORM;
  } catch {
    return PLATFORM;
  }
}

function explain(refusals: ReadonlyMap<string, string>, stated: string | undefined): string {
  const { existsSync } = process.getBuiltinModule('node:fs');
  const platform = exactPlatform();
  const tried = [...refusals.keys()].filter((path) => refusals.size === 1 || basename(path) === `${platform}.node`);
  const found = tried.find((path) => existsSync(path));
  const cure = stated
    ? `Set FERRULE_KERNEL to Ferrule's dist/kernel/${platform}.node, or unset it.`
    : RELEASED.test(PLATFORM)
      ? `Install a release of ferrule, or a package made where \`node scripts/kernels.js ${platform}\` succeeds. If the application is bundled, copy ferrule/dist/kernel beside the bundle, or set FERRULE_KERNEL to that folder.`
      : PLATFORM === 'win32-arm64'
        ? 'Use Node for x64, or install Ferrule from its source, with clang.'
        : 'It runs on Linux and macOS for x64 and arm64, and on Windows for x64.';
  return found
    ? `Ferrule's kernel for ${platform} cannot be loaded: ${refusals.get(found)}\n${cure}`
    : `Ferrule has no kernel for ${platform}. ${cure}\nLooked for:\n  ${tried.join('\n  ')}`;
}

export function loadKernel(): object {
  const stated = process.env.FERRULE_KERNEL;
  const refusals = new Map<string, string>();
  for (const path of candidates(stated)) {
    const addon = { exports: {} };
    try {
      process.dlopen(addon, path);
      if ('attach' in addon.exports) return addon.exports;
      refusals.set(path, `${path} is another addon`);
    } catch (error) {
      refusals.set(path, (error as Error).message);
    }
  }
  throw failure('UNSUPPORTED', explain(refusals, stated));
}
