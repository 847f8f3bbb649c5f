/** Where each target's system headers are, found without running a compiler. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Target } from '../../types/target.js';
import { isScript } from '../dialect.js';

const APPLE_SDKS = [
  '/Library/Developer/CommandLineTools/SDKs/MacOSX.sdk',
  '/Applications/Xcode.app/Contents/Developer/Platforms/MacOSX.platform/Developer/SDKs/MacOSX.sdk',
];

function isHost(target: Target): boolean {
  return !isScript(target) && target.os === process.platform && target.arch === process.arch;
}

/** The environment speaks of this machine's headers, which are not another target's. */
export function environmentPaths(variable: string, target: Target): string[] {
  return isHost(target) ? (process.env[variable]?.split(delimiter).filter(Boolean) ?? []) : [];
}

export function defaultSystemPaths(target: Target): string[] {
  const processor = target.arch === 'x64' ? 'x86_64' : 'aarch64';
  const own =
    target.os === 'linux'
      ? linuxPaths(target, processor)
      : target.os === 'darwin'
        ? darwinPaths(target)
        : windowsPaths(target, processor);
  return [...environmentPaths('C_INCLUDE_PATH', target), ...own];
}

function linuxPaths(target: Target, processor: string): string[] {
  const multiarch = `/usr/include/${processor}-linux-gnu`;
  if (isHost(target)) return ['/usr/local/include', multiarch, '/usr/include'];
  // /usr/include serves every processor, but only with a C library for that processor ahead of it.
  const cross = [`/usr/${processor}-linux-gnu/include`, multiarch];
  return cross.some((path) => existsSync(join(path, 'bits'))) ? [...cross, '/usr/include'] : cross;
}

function darwinPaths(target: Target): string[] {
  const sdk = process.env.SDKROOT || APPLE_SDKS.find((path) => existsSync(path));
  const installed = ['/usr/local/include', '/opt/homebrew/include', '/opt/local/include'];
  return [
    ...(isHost(target) ? installed : []),
    ...(sdk ? [join(sdk, 'usr/include'), join(sdk, 'System/Library/Frameworks')] : []),
    ...(isHost(target) ? ['/Library/Frameworks'] : []),
  ];
}

function windowsPaths(target: Target, processor: string): string[] {
  const triple = `${processor}-w64-mingw32`;
  if (process.platform !== 'win32') return [`/usr/${triple}/include`, `/usr/${triple}/sys-root/mingw/include`];
  // MSYS2 names its MinGW in MINGW_PREFIX, and Visual Studio's prompt names its folders in INCLUDE.
  const mingw = environmentPaths('MINGW_PREFIX', target).map((prefix) => join(prefix, 'include'));
  return [...mingw, ...environmentPaths('INCLUDE', target)];
}
