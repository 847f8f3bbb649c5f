// What each system's loader will ask of a kernel, read from the file by the LLVM tools.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { skipWithoutTool } from '../support/native.js';
import { skip as elsewhere, run } from './support.js';

export const KERNELS = [
  ...['linux-x64', 'linux-arm64', 'linux-x64-musl', 'linux-arm64-musl'],
  ...['win32-x64', 'darwin-x64', 'darwin-arm64'],
];

const COMPILERS = ['aarch64-linux-gnu-gcc', 'x86_64-linux-musl-gcc', 'x86_64-w64-mingw32-gcc', 'clang', 'ld.lld'];
export const withoutCompilers = elsewhere || COMPILERS.map(skipWithoutTool).find(Boolean) || false;
const skip = withoutCompilers || skipWithoutTool('llvm-nm');

const output = (...words) => run('.', words).stdout;
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const isNodeApi = (name) => /^_?(napi|node_api)_/.test(name);

function elfImports(file) {
  const names = all(output('llvm-nm', '-Du', file), /^ +U (\S+)$/gm);
  assert.ok(names.some(isNodeApi));
  return names.filter((name) => !isNodeApi(name));
}

function elfNeeds(file) {
  const dynamic = output('llvm-readelf', '-d', file);
  assert.match(dynamic, /NODELETE/);
  return all(dynamic, /NEEDED.*\[(.*)\]/g).filter((name) => !name.startsWith('ld-linux'));
}

/** The code directory has a hash for each page up to the signature. Apple silicon kills a process over a wrong one. */
function checkSignature(file, commands) {
  const bytes = readFileSync(file);
  const [start, size] = /LC_CODE_SIGNATURE\n.*\n +dataoff (\d+)\n +datasize (\d+)/.exec(commands).slice(1).map(Number);
  assert.equal(start + size, bytes.length);
  assert.equal(bytes.readUInt32BE(start), 0xfade0cc0);
  const directory = bytes.subarray(start + bytes.readUInt32BE(start + 16));
  const [magic, flags, hashesAt, pages, limit] = [0, 12, 16, 28, 32].map((at) => directory.readUInt32BE(at));
  const pageSize = 2 ** directory[39];
  const AD_HOC = 2;
  assert.deepEqual([magic, flags & AD_HOC, limit, pages], [0xfade0c02, AD_HOC, start, Math.ceil(start / pageSize)]);
  for (let page = 0; page < pages; page++) {
    const contents = bytes.subarray(page * pageSize, Math.min((page + 1) * pageSize, limit));
    assert.deepEqual(
      directory.subarray(hashesAt + page * 32).subarray(0, 32),
      createHash('sha256').update(contents).digest(),
    );
  }
}

export function testKernels(fileOf) {
  for (const arch of ['x64', 'arm64']) {
    test(`linux-${arch} needs no glibc newer than 2.28`, { skip }, () => {
      const file = fileOf(`linux-${arch}`);
      assert.deepEqual(elfNeeds(file).sort(), ['libc.so.6', 'libdl.so.2', 'libpthread.so.0']);
      const tooNew = elfImports(file).filter((name) => !(Number(/@GLIBC_2\.(\d+)/.exec(name)?.[1]) <= 28));
      assert.deepEqual(tooNew, []);
      const versions = all(output('llvm-readelf', '-V', file), /Name: (\S+)/g);
      assert.deepEqual(
        versions.filter((version) => !(Number(version.split('.')[1]) <= 28)),
        [],
      );
    });

    test(`linux-${arch}-musl needs only what musl has`, { skip }, () => {
      const file = fileOf(`linux-${arch}-musl`);
      const musl = all(output('llvm-nm', '-D', '--defined-only', '/lib/ld-musl-x86_64.so.1'), / (\S+)$/gm);
      // glibc cannot load this name, which is how the loader tells the two apart.
      assert.deepEqual(elfNeeds(file), ['libc.so']);
      assert.deepEqual(
        elfImports(file).filter((name) => !musl.includes(name)),
        [],
      );
    });

    test(`darwin-${arch} takes Node-API from its host and all else from libSystem`, { skip }, () => {
      const file = fileOf(`darwin-${arch}`);
      const symbols = output('llvm-nm', '-m', '-u', file);
      assert.deepEqual(
        all(symbols, /external (\S+)(?! \(from libSystem\)) /g).filter((name) => !isNodeApi(name)),
        [],
      );
      const fromSystem = all(symbols, /external _(\S+) \(from libSystem\)/g);
      const wanted = [
        '__error',
        'dladdr',
        'sys_icache_invalidate',
        ...(arch === 'arm64' ? ['pthread_jit_write_protect_np'] : []),
      ];
      for (const name of wanted) assert.ok(fromSystem.includes(name), name);
      assert.deepEqual(all(output('llvm-objdump', '--macho', '--exports-trie', file), /^0x\S+ +(\S+)/gm).sort(), [
        '_napi_register_module_v1',
        '_node_api_module_get_api_version_v1',
      ]);
    });

    test(`darwin-${arch} is a signed bundle for macOS 11`, { skip }, () => {
      const file = fileOf(`darwin-${arch}`);
      const commands = output('llvm-objdump', '--macho', '--private-headers', file);
      assert.match(commands, new RegExp(`MH_MAGIC_64 +${arch === 'x64' ? 'X86_64' : 'ARM64'} .* BUNDLE `));
      for (const part of [/platform macos/, /minos 11\.0/, /LC_UUID/, /S_MOD_INIT_FUNC_POINTERS/])
        assert.match(commands, part);
      assert.deepEqual(all(commands, /LC_LOAD_DYLIB\n.*\n +name (\S+)/g), ['/usr/lib/libSystem.B.dylib']);
      // Some versions of lld do not align these, and dyld requires it.
      assert.equal(Number(/__thread_vars\n.*\n +addr (\S+)/.exec(commands)[1]) % 8, 0);
      checkSignature(file, commands);
    });
  }

  test('win32-x64 needs only DLLs that Windows has', { skip }, () => {
    const libraries = all(output('llvm-objdump', '-p', fileOf('win32-x64')), /DLL Name: (\S+)/g);
    assert.ok(libraries.length > 0);
    assert.deepEqual(
      libraries.filter((name) => !/^(kernel32|ntdll|ucrtbase|api-ms-win-.*)\.dll$/i.test(name)),
      [],
    );
  });
}
