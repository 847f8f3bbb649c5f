/** Sources as compilers want them: in UTF-8, in files, and in the order of their modules. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { failure } from '../support/errors.js';
import type { SourceFile } from './request.js';

const bufferOf = ({ bytes }: SourceFile): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** With no byte order mark, UTF-16 shows in the zero half of its first character. */
function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'little';
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0) ? 'big' : undefined;
}

/** UTF-8 with no byte order mark. Other bytes, such as a Latin-1 comment, stay as they are. */
export function plainBytes(source: SourceFile): Buffer {
  const saved = bufferOf(source);
  const order = utf16Order(saved);
  const bytes = order
    ? Buffer.from((order === 'big' ? Buffer.from(saved).swap16() : saved).toString('utf16le'))
    : saved;
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

function needsCopy(source: SourceFile): boolean {
  if (source.language.copySources || utf16Order(bufferOf(source))) return true;
  return !source.language.readsByteOrderMark && plainBytes(source).length !== source.bytes.length;
}

/** The path to give the compiler for each source. Text, and a file that it could not read, is written in `work`. */
export function stage(sources: readonly SourceFile[], work: string): string[] {
  const taken = new Set<string>();
  return sources.map((source, index) => {
    if (source.path !== undefined && !needsCopy(source)) return source.path;
    const path = join(work, taken.has(source.name) ? `${index}_${source.name}` : source.name);
    taken.add(source.name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, plainBytes(source));
    return path;
  });
}

function modulesIn(text: string, pattern: string): string[] {
  const matches = [...text.matchAll(new RegExp(pattern, 'gim'))];
  return matches.flatMap((match) => match.slice(1).filter(Boolean)).map((name) => name.toLowerCase());
}

/** Each file of one language, after those whose modules it uses, with all that it uses directly or not. */
export function inModuleOrder(sources: readonly SourceFile[]): Map<SourceFile, SourceFile[]> {
  const modules = sources[0]?.language.modules;
  if (modules === undefined) return new Map(sources.map((source) => [source, []]));
  const texts = new Map(sources.map((source) => [source, plainBytes(source).toString('latin1')]));
  const providers = new Map<string, SourceFile>();
  for (const [source, text] of texts) for (const name of modulesIn(text, modules.provides)) providers.set(name, source);
  const ordered = new Map<SourceFile, SourceFile[]>();
  const visit = (source: SourceFile, users: readonly SourceFile[]): SourceFile[] => {
    const done = ordered.get(source);
    if (done) return done;
    const chain = [...users, source];
    if (users.includes(source)) {
      const names = chain.slice(users.indexOf(source)).map(({ name }) => name);
      throw failure('BUILD_FAILED', `These files use each other's modules in a circle: ${names.join(', ')}`);
    }
    const used = modulesIn(texts.get(source) as string, modules.uses).flatMap((name) => providers.get(name) ?? []);
    const all = new Set(used.filter((other) => other !== source).flatMap((other) => [...visit(other, chain), other]));
    ordered.set(source, [...all]);
    return [...all];
  };
  for (const source of sources) visit(source, []);
  return ordered;
}
