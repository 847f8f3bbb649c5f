// Builds libraries that are only read, never loaded, for each kind of name and each file format.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { hostOutput } from '../support/host.js';
import { skipUnless, skipWithoutTool } from '../support/native.js';

const notLinux = process.platform !== 'linux' && 'these libraries are built on Linux';
const without = (...tools) => notLinux || tools.map(skipWithoutTool).find(Boolean) || false;
const LLVM = existsSync('/usr/lib') ? readdirSync('/usr/lib').filter((name) => name.startsWith('llvm-')) : [];
const hasLibcxx = LLVM.some((name) => existsSync(`/usr/lib/${name}/include/c++/v1/string`));
const ELF = ['-shared', '-fPIC'];

export const COMPILERS = {
  gcc: { command: ['g++', ...ELF], options: {}, runtime: 'libstdc++', skip: without('g++') },
  cow: { command: ['g++', ...ELF, '-D_GLIBCXX_USE_CXX11_ABI=0'], runtime: 'libstdc++-cow', skip: without('g++') },
  clang: { command: ['clang++', ...ELF], options: {}, runtime: 'libstdc++', skip: without('clang++') },
  libcxx: {
    command: ['clang++', ...ELF, '-stdlib=libc++'],
    options: { stdlib: 'libc++' },
    runtime: 'libc++',
    skip: without('clang++') || skipUnless(hasLibcxx, 'libc++'),
  },
  macho: {
    command: [
      'clang++',
      `--target=${process.arch === 'arm64' ? 'arm64' : 'x86_64'}-apple-macos11`,
      '-DBARE',
      '-dynamiclib',
      '-nostdlib',
      '-fuse-ld=lld',
      '-Wl,-undefined,dynamic_lookup',
    ],
    options: { target: `darwin-${process.arch}` },
    runtime: 'libc++',
    skip: without('clang++', 'ld.lld'),
  },
  msvc: {
    command: [
      'clang++',
      '--target=x86_64-pc-windows-msvc',
      '-DBARE',
      '-shared',
      '-nostdlib',
      '-fuse-ld=lld',
      '-Wl,-noentry,-noimplib,-force:unresolved',
    ],
    options: { abi: 'msvc' },
    runtime: 'msvc',
    skip: without('clang++', 'ld.lld'),
  },
};

/** Where there are no standard headers, this stands in for what the tests use of them. */
const PRELUDE = `
#ifdef _WIN32
#define API __declspec(dllexport)
extern "C" { int _fltused; }
#else
#define API
#endif
#ifdef BARE
typedef __SIZE_TYPE__ size_t;
typedef __INT64_TYPE__ int64_t;
typedef __UINT8_TYPE__ uint8_t;
typedef __builtin_va_list va_list;
namespace std {
#ifdef __APPLE__
inline namespace __1 {
#endif
template <class C> struct char_traits {};
template <class T> class allocator {};
template <class C, class T = char_traits<C>, class A = allocator<C>> class basic_string {};
template <class T, class A = allocator<T>> class vector {};
template <class A, class B> struct pair {};
typedef basic_string<char> string;
#ifdef __APPLE__
}
#endif
}
#else
#include <stdarg.h>
#include <stdint.h>
#include <string>
#include <vector>
#endif
#define BODY { __builtin_trap(); }
`;

export function build({ command: [tool, ...flags] }, source) {
  const input = PRELUDE + source;
  const hash = createHash('sha256')
    .update(JSON.stringify([tool, flags, input]))
    .digest('hex');
  const output = resolve('build/fixtures', `names-${hash.slice(0, 24)}.bin`);
  if (existsSync(output)) return output;
  mkdirSync('build/fixtures', { recursive: true });
  const partial = `${output}.${process.pid}.bin`;
  hostOutput(tool, [...flags, '-std=c++17', '-w', '-fno-rtti', '-fno-exceptions', '-x', 'c++', '-', '-o', partial], {
    input,
  });
  renameSync(partial, output);
  rmSync(partial.replace(/bin$/, 'lib'), { force: true });
  return output;
}

/** A seeded source of whole numbers below a bound. */
export function randomFrom(seed) {
  let state = seed >>> 0 || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}
