// For each platform: the kernel's sources, the compilers that can build it, and what to tell them.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './common.js';

function hostName() {
  const name = `${process.platform}-${process.arch}`;
  if (process.platform !== 'linux') return name;
  process.report.excludeNetwork = true;
  return process.report.getReport().header.glibcVersionRuntime ? name : `${name}-musl`;
}

export const HOST = hostName();

const CPUS = { x64: 'x86_64', arm64: 'aarch64' };
const words = (text) => text?.split(/\s+/).filter(Boolean) ?? [];
const works = ([command, ...args]) => spawnSync(command, [...args, '--version'], { stdio: 'ignore' }).status === 0;

// Our threads and callbacks may outlive the worker that loaded the kernel, so it is never unloaded. With -flto, the
// linker would take the stand-ins below for unneeded.
const ELF = ['-flto', '-shared', '-fPIC', '-fno-plt', '-fvisibility=hidden', '-Wl,-z,nodelete,--no-as-needed'];

/**
 * glibc 2.32 and 2.34 moved these functions into libc under new versions, which older releases lack. Each has its old
 * library here, and its old version on x86-64. On AArch64 that is always 2.17.
 */
const MOVED = {
  'libdl.so.2': { '2.2.5': 'dladdr dlclose dlerror dlopen dlsym', '2.3.3': 'dlinfo' },
  'libpthread.so.0': {
    '2.2.5': `pthread_attr_getstack pthread_attr_setstacksize pthread_create pthread_detach pthread_getattr_np
      pthread_getspecific pthread_join pthread_key_create pthread_mutex_trylock pthread_once pthread_setspecific`,
  },
};

/** An empty library that only tells the linker a name, and the versions of some functions. */
function standIn(compiler, scratch, name, versions) {
  const path = join(scratch, name);
  const functions = Object.values(versions).flat();
  const nodes = Object.entries(versions).map(([version, names]) => `${version} { ${names.join('; ')}; };\n`);
  writeFileSync(`${path}.c`, functions.map((each) => `void ${each}(void) {}\n`).join(''));
  writeFileSync(`${path}.map`, nodes.join('') || '{ local: *; };');
  const flags = [
    '-shared',
    '-fPIC',
    '-nostdlib',
    '-w',
    `-Wl,-soname,${name}`,
    '-Xlinker',
    `--version-script=${path}.map`,
  ];
  run(compiler[0], [...compiler.slice(1), ...flags, `${path}.c`, '-o', path]);
  return path;
}

function glibc(arch) {
  const versionsOf = (moved) =>
    arch === 'x64'
      ? Object.fromEntries(Object.entries(moved).map(([version, names]) => [`GLIBC_${version}`, words(names)]))
      : { 'GLIBC_2.17': Object.values(moved).flatMap(words) };
  return {
    folders: ['posix', 'linux', 'thrown'],
    needs: `${CPUS[arch]}-linux-gnu-gcc`,
    compilers: [[`${CPUS[arch]}-linux-gnu-gcc`]],
    flags: (compiler, scratch) => [
      ...ELF,
      ...Object.entries(MOVED).map(([name, moved]) => standIn(compiler, scratch, name, versionsOf(moved))),
    ],
  };
}

/**
 * Few systems package a musl cross compiler, so glibc's will do: all that the kernel uses has the same layout and
 * constants in both, or needs less room in musl. Nothing of glibc is linked, and no symbol gets a version.
 */
function musl(arch) {
  const borrowed = `${CPUS[arch]}-linux-gnu-gcc`;
  // GCC's helpers for atomics would call glibc's __getauxval.
  const alone = [
    '-nostdlib',
    '-U_FORTIFY_SOURCE',
    '-fno-stack-protector',
    ...(arch === 'arm64' ? ['-mno-outline-atomics'] : []),
  ];
  return {
    folders: ['posix', 'linux', 'thrown'],
    needs: `${CPUS[arch]}-linux-musl-gcc or ${borrowed}`,
    compilers: [[`${CPUS[arch]}-linux-musl-gcc`], [borrowed]],
    flags: (compiler, scratch) =>
      compiler[0] === borrowed ? [...ELF, ...alone, standIn(compiler, scratch, 'libc.so', {}), '-lgcc'] : ELF,
  };
}

/** Without a Mac, native/darwin/sdk/ stands in for Apple's headers and libSystem. */
function darwin(arch) {
  const target = `--target=${arch === 'x64' ? 'x86_64' : arch}-apple-macos11`;
  const onMac = process.platform === 'darwin';
  const sdk = [
    '-fuse-ld=lld',
    '-nostdlib',
    '-nostdlibinc',
    '-isystem',
    'native/darwin/sdk',
    'native/darwin/sdk/libSystem.tbd',
  ];
  return {
    folders: ['posix', 'darwin'],
    needs: 'clang and lld',
    compilers: onMac ? [['cc']] : works(['ld.lld']) ? [['clang']] : [],
    flags: () => [
      ...[target, '-bundle', '-fvisibility=hidden', '-Wl,-undefined,dynamic_lookup', '-Wl,-adhoc_codesign'],
      ...(onMac ? [] : sdk),
    ],
  };
}

/** Many builds of MinGW's GCC link msvcrt.dll, and the kernel needs the heap and errno of the UCRT. */
const UCRT = words('-D_UCRT -nodefaultlibs -lgcc -lgcc_eh -lmingw32 -lmingwex -lucrt -lkernel32');
const MINGW = ['-flto', '-static', '-s', '-Wl,--dynamicbase,--nxcompat,--no-insert-timestamp'];

function windows(arch) {
  return {
    folders: ['windows', 'thrown'],
    needs: `${CPUS[arch]}-w64-mingw32-gcc`,
    compilers: [[`${CPUS[arch]}-w64-mingw32-gcc`], [`${CPUS[arch]}-w64-mingw32-clang`]],
    // Clang links the UCRT already, but for Microsoft's own libraries it would take a private copy.
    flags: ([command, ...args]) => {
      const { stdout, stderr } = spawnSync(command, [...args, '-v'], { encoding: 'utf8' });
      const about = stdout + stderr;
      if (about.includes('windows-msvc')) return ['-shared', '-lntdll', '-fms-runtime-lib=dll'];
      return ['-shared', '-lntdll', ...MINGW, ...(about.includes('clang version') ? [] : UCRT)];
    },
  };
}

/** The platforms that a release carries. */
export const RELEASED = {
  'linux-x64': () => glibc('x64'),
  'linux-arm64': () => glibc('arm64'),
  'linux-x64-musl': () => musl('x64'),
  'linux-arm64-musl': () => musl('arm64'),
  'win32-x64': () => windows('x64'),
  'darwin-x64': () => darwin('x64'),
  'darwin-arm64': () => darwin('arm64'),
};

export const PLATFORMS = { ...RELEASED, 'win32-arm64': () => windows('arm64') };

/** `compiler` is undefined if none is installed. CC and CFLAGS apply to the host's kernel alone. */
export function toolchainFor(name) {
  const platform = PLATFORMS[name]();
  if (name !== HOST) return { ...platform, compiler: platform.compilers.find(works) };
  const { CC } = process.env;
  const candidates = CC ? [[CC], words(CC)] : [['cc'], ['gcc'], ['clang']];
  return { ...platform, needs: CC || 'a C compiler (cc, gcc or clang)', compiler: candidates.find(works) };
}

export const extraFlags = (name) => (name === HOST ? words(process.env.CFLAGS) : []);
