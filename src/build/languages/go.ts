import type { Command, Language } from '../language.js';
import { STAY_LOADED } from './runtime.js';

const compile = (mode: string): Command => ['{tool}', 'build', `-buildmode=${mode}`, '{flags}', '-o', '{output}'];

/** The C compiler always links: Go would split the user's linker flags at spaces, and refuses many. */
export const go: Language = {
  name: 'go',
  aliases: ['golang'],
  extensions: ['.go'],
  tools: ['go'],
  install: 'Install Go, as with `apt install golang-go` or `brew install go`.',
  unit: 'all',
  copySources: true,
  compile: [[...compile('c-archive'), '{sources}']],
  product: 'archive',
  runtime: ['-lpthread', STAY_LOADED],
  includes: String.raw`#\s*include\s*["<]([^">\n]+)`,
  environment: ['GOFLAGS', 'GOROOT', 'GOAMD64', 'GOARM64', 'GOEXPERIMENT', 'CGO_CFLAGS', 'CGO_CPPFLAGS', 'CC', 'CPATH'],
  // Neither a module nor a newer toolchain is ever downloaded.
  setEnvironment: {
    CPATH: '{includePaths}',
    CGO_ENABLED: '1',
    GO111MODULE: 'on',
    GOPROXY: 'off',
    GOTOOLCHAIN: 'local',
    GOWORK: 'off',
  },
  platforms: {
    darwin: { runtime: ['-framework', 'CoreFoundation', '-framework', 'Security', '-lresolv'] },
    win32: { runtime: ['-lws2_32', '-lwinmm', '-lntdll'] },
  },
};
