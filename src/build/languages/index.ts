import type { Language } from '../language.js';
import { assembly, nasm } from './assembly.js';
import { c } from './c.js';
import { cpp } from './cpp.js';
import { fortran } from './fortran.js';
import { go } from './go.js';
import { ada, cobol, crystal, d, haskell, nim, ocaml, pascal, zig } from './others.js';
import { rust } from './rust.js';

export const LANGUAGES: readonly Language[] = [
  ...[c, cpp, assembly, nasm, fortran, rust, go],
  ...[ada, cobol, crystal, d, haskell, nim, ocaml, pascal, zig],
];
