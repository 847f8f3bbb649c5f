import type { Command, Language } from '../language.js';
import { c } from './c.js';

/** An object that does not say otherwise asks for an executable stack, and glibc 2.41 refuses to load such a library. */
const NO_EXECUTABLE_STACK = ['-Wl,-z,noexecstack'];

/** The assembler, not the preprocessor, reads what `.include` and `.incbin` name, so `-MD` misses those files. */
const INCLUDED = String.raw`\.inc(?:lude|bin)\s*"([^"\n]+)"`;

export const assembly: Language = {
  name: 'assembly',
  aliases: ['gas'],
  extensions: ['.S', '.s', '.sx'],
  tools: c.tools,
  toolVariable: 'CC',
  flagsVariable: 'ASFLAGS',
  install: c.install,
  compile: [
    [
      ...['{tool}', '-I{sourceFolders}', '-I{includePaths}', '-D{defines}', '{flags}'],
      ...['-MD', '-MF', '{dependencies}', '-c', '{source}', '-o', '{output}'],
    ],
  ],
  includes: INCLUDED,
  runtime: NO_EXECUTABLE_STACK,
  environment: c.environment ?? [],
  platforms: { darwin: { runtime: [] }, win32: { runtime: [] } },
};

/** NASM 2.16's `-MD` leaves out included files, so they are listed by a pass of their own. */
function nasmCommands(format: string): Command[] {
  const common = ['{tool}', '-f', format, '-I{sourceFolders}/', '-I{includePaths}/', '-D{defines}', '{flags}'];
  return [
    [...common, '{source}', '-o', '{output}'],
    [...common, '-M', '-MF', '{dependencies}', '-MT', 'object', '{source}'],
  ];
}

export const nasm: Language = {
  name: 'nasm',
  extensions: ['.asm', '.nasm'],
  tools: ['nasm'],
  toolVariable: 'NASM',
  install: 'Install NASM, as with `apt install nasm` or `brew install nasm`.',
  compile: nasmCommands('elf64'),
  runtime: NO_EXECUTABLE_STACK,
  includes: String.raw`\bincbin\s*["']([^"'\n]+)`,
  environment: ['NASMENV'],
  platforms: {
    darwin: { compile: nasmCommands('macho64'), runtime: [] },
    win32: { compile: nasmCommands('win64'), runtime: [] },
  },
};
