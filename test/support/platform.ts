// What tests need to know of the platform and the runtime that they are on. None of it comes from Ferrule.
export const WINDOWS = process.platform === 'win32';
export const MACOS = process.platform === 'darwin';
export const ARM64 = process.arch === 'arm64';
/** Under qemu or Wine. */
export const EMULATED = (ARM64 || WINDOWS) && process.env.TEST_HOST_NODE !== undefined;
export const RUNTIME = process.versions.bun ? 'bun' : process.versions.deno ? 'deno' : 'node';

/** The libraries of the system around it are for another platform or C library. */
export const FOREIGN_LIBC = EMULATED || /musl/.test(process.env.CC ?? '');

/** Names for `load`. */
export const LIBC = WINDOWS ? 'ucrtbase' : 'c';
export const LIBM = WINDOWS ? 'ucrtbase' : 'm';
export const LIBRARY_SUFFIX = WINDOWS ? '.dll' : MACOS ? '.dylib' : '.so';

/** The C library's name for a function of POSIX. */
export const posix = (name) => (WINDOWS ? `_${name}` : name);

export const LONG_BITS = WINDOWS ? 32 : 64;
export const WCHAR_BITS = WINDOWS ? 16 : 32;
export const CHAR_IS_SIGNED = !(ARM64 && process.platform === 'linux');

/** Whether the kernel may show foreign memory as an ArrayBuffer. */
export const EXTERNAL_BUFFERS = process.env.FERRULE_EXTERNAL_BUFFERS !== '0';

/** The `skip` option for a test that views native memory. */
export const NEEDS_VIEWS = !EXTERNAL_BUFFERS && 'this host has no views of native memory';

/** The `skip` option for a test of what only V8's own interface can do: keep a buffer's memory when it is taken away. */
export const NEEDS_PINS = (RUNTIME !== 'node' || !EXTERNAL_BUFFERS) && 'this host cannot pin a buffer';

const HERE = [process.platform, process.arch, `${process.platform}-${process.arch}`, RUNTIME];
const isHere = (places) => [places].flat().some((place) => HERE.includes(place));

/** The `skip` option for a test that cannot run in `places`: any of 'win32', 'arm64', 'linux-arm64', 'bun' and so on. */
export function skipOn(places, reason) {
  return isHere(places) && reason;
}

/** The `skip` option for a test that runs nowhere but in `places`. */
export function onlyOn(places, reason) {
  return !isHere(places) && reason;
}
