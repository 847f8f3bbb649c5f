/** Which addresses may be asked, through which proxy, and how messages name them. Nothing here opens a connection. */
import { fileURLToPath } from 'node:url';
import { failure } from '../../support/errors.js';

type Environment = Readonly<Record<string, string | undefined>>;

/** An address without its user, password and query, any of which may be a secret. */
export function shown(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Without the brackets of an IPv6 address. */
export function bareHost({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

/** A URL of the network, or a local path. */
export function placeOf(text: string): URL | string {
  if (!/^([a-z][a-z\d+.-]+:\/\/|file:)/i.test(text)) return text;
  let url: URL;
  try {
    url = new URL(text);
    if (url.protocol === 'file:') return fileURLToPath(url);
  } catch {
    throw failure('DOWNLOAD_FAILED', `${text.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '')} is not a valid URL`);
  }
  if (/^https?:$/.test(url.protocol)) return url;
  throw failure('UNSUPPORTED', `Cannot fetch ${shown(url)}: use https, http, or a local file or folder`);
}

/** Why a request may not be made. Plain http is safe for what a digest will check, if it carries no password. */
export function objectionTo(url: URL, verified: boolean, from?: URL): string | undefined {
  if (url.protocol === 'https:') return undefined;
  if (url.protocol !== 'http:') return 'is neither https nor http';
  if (from?.protocol === 'https:') return 'is a downgrade from https';
  if (isLoopback(url)) return undefined;
  if (url.username || url.password) return 'would send a password over plain http';
  return verified ? undefined : 'is plain http, and no digest can check a listing';
}

function setting(env: Environment, names: string[]): [name: string, value: string] | undefined {
  for (const name of names.flatMap((each) => [each, each.toUpperCase()])) {
    const value = env[name]?.trim();
    // npm writes these for a setting that is off.
    if (value && value !== 'false' && value !== 'null') return [name, value];
  }
  return undefined;
}

function isInSubnet(host: string, rule: string): boolean {
  const { BlockList, isIP } = process.getBuiltinModule('node:net');
  const [network = '', bits = ''] = rule.split('/');
  const version = isIP(network);
  if (version === 0 || version !== isIP(host) || !/^\d+$/.test(bits) || Number(bits) > (version === 4 ? 32 : 128))
    return false;
  const [list, family] = [new BlockList(), version === 4 ? 'ipv4' : 'ipv6'] as const;
  list.addSubnet(network, Number(bits), family);
  return list.check(host, family);
}

/** A rule is `*`, a subnet, or a host with perhaps a port. A name covers the names below it. */
function exempts(rule: string, url: URL): boolean {
  const host = bareHost(url);
  if (rule === '*' || rule === host) return true;
  if (rule.includes('/')) return isInSubnet(host, rule);
  const [, name, port] = /^(?:\*?\.)?(.+?)(?::(\d+))?$/.exec(rule) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  return url.hostname === name || url.hostname.endsWith(`.${name}`);
}

export function proxyFor(url: URL, env: Environment = process.env): URL | undefined {
  const lists = ['no_proxy', 'npm_config_noproxy', 'npm_config_no_proxy'].map(
    (name) => setting(env, [name])?.[1] ?? '',
  );
  const rules = lists
    .join()
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  // A proxy's loopback is not ours. The rule that sends it there all the same is Chromium's.
  if (isLoopback(url) && !rules.includes('<-loopback>')) return undefined;
  if (rules.some((rule) => exempts(rule, url))) return undefined;
  const own = `${url.protocol.slice(0, -1)}_proxy`;
  const found = setting(env, [`npm_config_${own}`, own, 'npm_config_proxy', 'all_proxy']);
  if (!found) return undefined;
  const text = found[1].includes('://') ? found[1] : `http://${found[1]}`;
  if (/^https?:/i.test(text) && URL.canParse(text)) return new URL(text);
  throw failure('DOWNLOAD_FAILED', `Cannot fetch ${shown(url)}: ${found[0]} is not the URL of an http or https proxy`);
}
