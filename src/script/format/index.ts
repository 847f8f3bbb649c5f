/**
 * Saved modules. One is a valid .wasm file whose last section is a custom one, named `ferrule`:
 *
 *   | the format's version, in 4 bytes | the manifest, in JSON | the SHA-256 of the whole file up to here
 *
 * The checksum finds damage. Anyone can compute it, so it says nothing of who made the file.
 */
import { type FerruleError, failure } from '../../support/errors.js';
import { customSection, hasPreamble, readSections, SECTIONS, type Section } from '../../wasm/sections.js';
import type { Manifest } from './manifest.js';
import { faultIn, fromStored, type Stored, toStored } from './stored.js';

export const FORMAT_VERSION = 1;

const NAME = 'ferrule';
const VERSION_SIZE = 4;
const CHECKSUM_SIZE = 32;
/** The host makes the memory and the table, within its limits, and decides when code runs. */
const NEVER_SAVED: readonly number[] = [SECTIONS.memory, SECTIONS.table, SECTIONS.start];

export interface Saved<Interface = unknown> {
  /** The module, without the manifest. */
  readonly bytes: Uint8Array;
  readonly manifest: Manifest<Interface>;
}

function checksumOf(file: Uint8Array): Buffer {
  // Only who saves or loads should pay for importing it.
  const { createHash } = process.getBuiltinModule('node:crypto');
  return createHash('sha256').update(file.subarray(0, -CHECKSUM_SIZE)).digest();
}

export function saveModule({ bytes, manifest }: Saved): Uint8Array {
  const version = Buffer.alloc(VERSION_SIZE);
  version.writeUInt32LE(FORMAT_VERSION);
  const text = Buffer.from(JSON.stringify(toStored(manifest)));
  const section = customSection(NAME, Buffer.concat([version, text, Buffer.alloc(CHECKSUM_SIZE)]));
  const file = new Uint8Array(bytes.length + section.length);
  file.set(bytes);
  file.set(section, bytes.length);
  file.set(checksumOf(file), file.length - CHECKSUM_SIZE);
  return file;
}

/** For whoever finds more that is wrong, as in the manifest's `interface`, which is not checked here. */
export function damaged(name: string, reason: string): FerruleError {
  return failure('BAD_MODULE', `${name} is damaged: ${reason}. Compile it again`);
}

/** `name` is what messages call it. Nothing in the result shares memory with `file`. */
export function openModule(file: Uint8Array, name = 'the module'): Saved {
  if (!hasPreamble(file))
    throw failure('BAD_MODULE', `${name} is not a WebAssembly file${file.length === 0 ? ': it is empty' : ''}`);
  const sections = readSections(file);
  if (!sections) throw damaged(name, 'it is cut short, or the size of a section is wrong');
  const own = sections.find((section) => section.name === NAME);
  if (!own) {
    const cause = "it is another compiler's, or its custom sections were stripped";
    throw failure('BAD_MODULE', `${name} is WebAssembly, but lacks the section that Ferrule saves: ${cause}`);
  }
  const stored = readManifest(file, own, name);
  if (sections.some(({ id }) => NEVER_SAVED.includes(id)))
    throw damaged(name, 'it has a memory, a table or a start function of its own');
  const code = sections.find(({ id }) => id === SECTIONS.code);
  const fault = code ? faultIn(stored, code) : 'code';
  if (fault !== undefined) throw damaged(name, `its manifest is wrong about its ${fault}`);
  const bytes = new Uint8Array(file.subarray(0, own.start));
  if (!WebAssembly.validate(bytes)) throw damaged(name, 'its code is not valid WebAssembly');
  return { bytes, manifest: fromStored(stored as Stored) };
}

function readManifest(file: Uint8Array, { contents, end }: Section, name: string): unknown {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  const version = bytes.length < VERSION_SIZE ? 0 : bytes.readUInt32LE(0);
  // A later format may have another checksum, so the version is read first.
  if (version > FORMAT_VERSION) {
    const known = `this release reads up to version ${FORMAT_VERSION}`;
    throw failure(
      'NEWER_MODULE',
      `${name} has format version ${version}, and ${known}. Upgrade Ferrule, or compile it again`,
    );
  }
  if (end < file.length) throw damaged(name, 'something was added to its end');
  if (version === 0 || !checksumOf(file).equals(bytes.subarray(-CHECKSUM_SIZE)))
    throw damaged(name, 'its checksum is wrong');
  try {
    return JSON.parse(bytes.toString('utf8', VERSION_SIZE, bytes.length - CHECKSUM_SIZE));
  } catch {
    throw damaged(name, 'its manifest is not JSON');
  }
}
