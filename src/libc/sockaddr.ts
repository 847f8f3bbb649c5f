/** `struct sockaddr_in`, `sockaddr_in6` and `sockaddr_un`, as the host lays them out. No name is ever looked up. */
import { Fault, mismatch } from '../memory/fault.js';
import { checkText } from '../memory/strings.js';
import { checkOptions, describe } from '../support/describe.js';
import { checked, copyOf, locate, roomAt, toInteger, toText } from './arguments.js';
import { encodingNamed } from './encodings.js';
import { c, MACOS, WINDOWS } from './functions.js';
import type { Memory } from './memory.js';

/**
 * A socket's address. The first form is also that of Node's `server.address()`.
 * @example
 * const show = (at: SocketAddress) => (at.family === 'Unix' ? at.path : `${at.address} port ${at.port}`);
 */
export type SocketAddress =
  { family: 'IPv4' | 'IPv6'; address: string; port: number; flowInfo?: number } | { family: 'Unix'; path: string };

/** Each starts with its family in two bytes or, on macOS, with a byte each for length and family. The rest are offsets. */
const INET = { family: 2, size: 16, port: 2, address: 4 };
const INET6 = { family: WINDOWS ? 23 : MACOS ? 30 : 10, size: 28, port: 2, flowInfo: 4, address: 8, scope: 24 };
const UNIX = { family: 1, size: MACOS ? 106 : 110, path: 2 };
const FAMILY_SIZE = 2;
const LONGEST_TEXT = 46;
const MOST_UINT32 = 2 ** 32 - 1;

const FIELDS = { family: 'string', address: 'string', port: 'number', flowInfo: 'number' } as const;

function blank(family: number, size: number): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeUInt16LE(MACOS ? (family << 8) | size : family);
  return bytes;
}

function scopeNamed(zone: string): number {
  if (/^\d+$/.test(zone)) return toInteger(Number(zone), 'scope', 0, MOST_UINT32);
  const index = c.if_nametoindex(zone);
  if (index === 0) throw new Fault('INVALID_STRING', `no network interface is named by ${describe(zone)}`);
  return index;
}

function fromInternet(text: string, port: unknown = 0, flowInfo?: unknown): Buffer {
  checkText(text, 1);
  const layout = text.includes(':') ? INET6 : INET;
  const mark = layout === INET6 ? text.indexOf('%') : -1;
  const bytes = blank(layout.family, layout.size);
  if (c.inet_pton(layout.family, mark < 0 ? text : text.slice(0, mark), bytes.subarray(layout.address)) !== 1) {
    const advice = 'Give the port apart from it, and a Unix socket as { path }';
    throw new Fault('INVALID_STRING', `${describe(text)} is not a numeric IPv4 or IPv6 address. ${advice}`);
  }
  bytes.writeUInt16BE(toInteger(port, 'port', 0, 65535), layout.port);
  if (mark >= 0) bytes.writeUInt32LE(scopeNamed(text.slice(mark + 1)), INET6.scope);
  if (flowInfo === undefined) return bytes;
  if (layout === INET) throw new Fault('WRONG_TYPE', 'an IPv4 address has no flowInfo');
  bytes.writeUInt32BE(toInteger(flowInfo, 'flowInfo', 0, MOST_UINT32), INET6.flowInfo);
  return bytes;
}

/** An abstract name has no terminator: every byte up to the stated length is part of it. */
function fromPath(path: string): Buffer {
  const exact = path === '' || path.startsWith('\0');
  if (!exact) checkText(path, 1);
  else if (path !== '' && (MACOS || WINDOWS)) throw new Fault('UNSUPPORTED', 'only Linux has abstract socket names');
  const name = encodingNamed('utf-8').encode(path);
  const room = UNIX.size - UNIX.path;
  if (name.length > room) throw new Fault('LIMIT', `the path takes ${name.length} bytes, and the limit is ${room}`);
  const bytes = blank(UNIX.family, exact ? UNIX.path + name.length : UNIX.size);
  bytes.set(name, UNIX.path);
  return bytes;
}

function fromObject(given: Readonly<Record<string, unknown>>): Buffer {
  checkOptions('toSockaddr', given, 'path' in given ? { family: 'string', path: 'string' } : FIELDS);
  const { path, address, port, flowInfo } = given;
  const text = 'path' in given ? toText(path, 'path') : toText(address, 'address');
  const family = 'path' in given ? 'Unix' : text.includes(':') ? 'IPv6' : 'IPv4';
  const bytes = family === 'Unix' ? fromPath(text) : fromInternet(text, port, flowInfo);
  if ((given.family ?? family) !== family) throw mismatch(`the family '${family}' for this address`, given.family);
  return bytes;
}

/**
 * The `sockaddr` for a numeric IPv4 or IPv6 address. Its `length` is the `socklen_t` to pass with it.
 * @example
 * const address = toSockaddr('127.0.0.1', 8080);
 * bind(socket, address, address.length);
 */
export function toSockaddr(address: string, port?: number): Uint8Array;
/**
 * The `sockaddr` for an address and port, or for the path of a Unix socket. An abstract name starts with `'\0'`.
 * @example
 * toSockaddr({ path: '/run/app.sock' });
 */
export function toSockaddr(
  address:
    | { readonly family?: string; readonly address: string; readonly port?: number; readonly flowInfo?: number }
    | { readonly family?: 'Unix'; readonly path: string },
): Uint8Array;
export function toSockaddr(address: unknown, port?: number): Uint8Array {
  return checked('toSockaddr', () => {
    if (typeof address === 'string') return new Uint8Array(fromInternet(address, port));
    if (typeof address !== 'object' || address === null) throw mismatch('an address as text, or an object', address);
    if (port !== undefined) throw mismatch('no second argument after an object', port);
    return new Uint8Array(fromObject(address as Record<string, unknown>));
  });
}

function zoneOf(scope: number): string {
  if (scope === 0) return '';
  // Windows writes a zone as its number.
  const name = WINDOWS ? null : c.if_indextoname(scope, Buffer.alloc(LONGEST_TEXT));
  return `%${name === null || /^\d+$/.test(name) ? scope : name}`;
}

function toInternet(bytes: Buffer, layout: typeof INET): SocketAddress {
  const address = c.inet_ntop(layout.family, bytes.subarray(layout.address), Buffer.alloc(LONGEST_TEXT), LONGEST_TEXT);
  const port = bytes.readUInt16BE(layout.port);
  if (layout === INET) return { family: 'IPv4', address, port };
  const flowInfo = bytes.readUInt32BE(INET6.flowInfo);
  const zone = zoneOf(bytes.readUInt32LE(INET6.scope));
  return { family: 'IPv6', address: address + zone, port, ...(flowInfo !== 0 && { flowInfo }) };
}

/** With no stated length, the zeros that end an abstract name are taken for unused room. */
function toPath(name: Buffer, exact: boolean): string {
  const abstractEnd = exact ? name.length : name.findLastIndex((byte) => byte !== 0) + 1;
  const end = name[0] === 0 && !MACOS && !WINDOWS ? abstractEnd : name.indexOf(0);
  return encodingNamed('utf-8').decode(end < 0 ? name : name.subarray(0, end));
}

/**
 * Reads a `sockaddr`. `length` is the `socklen_t` that came with it.
 * @example
 * fromSockaddr(toSockaddr('::1', 443)); // { family: 'IPv6', address: '::1', port: 443 }
 */
export function fromSockaddr(memory: Memory, length?: number | bigint): SocketAddress {
  return checked('fromSockaddr', () => {
    const start = locate(memory);
    const stated = length === undefined ? undefined : toInteger(length, 'length', FAMILY_SIZE);
    const available = stated ?? roomAt(start) ?? Number.POSITIVE_INFINITY;
    const family = copyOf(start, FAMILY_SIZE).readUInt16LE() >> (MACOS ? 8 : 0);
    if (family === UNIX.family) {
      const name = copyOf(start, Math.min(available, UNIX.size)).subarray(UNIX.path);
      return { family: 'Unix', path: toPath(name, stated !== undefined) };
    }
    const layout = [INET, INET6].find((candidate) => candidate.family === family);
    if (layout === undefined) throw new Fault('UNSUPPORTED', `family ${family} is not AF_INET, AF_INET6 or AF_UNIX`);
    if (available < layout.size) {
      throw new Fault('OUT_OF_BOUNDS', `an address of its family takes ${layout.size} bytes, and it has ${available}`);
    }
    return toInternet(copyOf(start, layout.size), layout);
  });
}
