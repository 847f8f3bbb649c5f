import type { Command, Language } from '../language.js';

const crate = (type: string): Command => [
  ...['{tool}', `--crate-type=${type}`, '--crate-name=library', '-Copt-level=3', '{flags}'],
  ...['--emit=link={output}', '--emit=dep-info={dependencies}', '{source}'],
];

export const rust: Language = {
  name: 'rust',
  aliases: ['rs'],
  extensions: ['.rs'],
  tools: ['rustc'],
  toolVariable: 'RUSTC',
  flagsVariable: 'RUSTFLAGS',
  install: 'Install Rust, with rustup or `apt install rustc`.',
  unit: 'all',
  defaultFlags: ['--edition=2021'],
  readsByteOrderMark: true,
  compile: [crate('staticlib')],
  product: 'archive',
  shared: [[...crate('cdylib'), '-Clink-arg={linkFlags}']],
  runtime: ['-lpthread', '-ldl', '-lm'],
  environment: ['RUSTUP_TOOLCHAIN', 'RUSTUP_HOME', 'RUSTC_BOOTSTRAP'],
  // rustup's rustc is a proxy that stays the same. An update passes through its temporary folder.
  identity: ['{home}/.rustup/settings.toml', '{home}/.rustup/toolchains', '{home}/.rustup/tmp'],
  platforms: {
    darwin: { runtime: [] },
    win32: { runtime: ['-lws2_32', '-luserenv', '-lbcrypt', '-lntdll'] },
  },
};
