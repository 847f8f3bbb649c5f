/** One GET, with its proxy, redirects, limits and retries. */
import type { Agent, IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PeerCertificate } from 'node:tls';
import { failure, isCodedError } from '../../support/errors.js';
import { libraries } from '../archive/libraries.js';
import { type Limits, limitOf } from '../archive/limits.js';
import { bareHost, decoded, objectionTo, proxyFor, shown } from './address.js';

interface Request {
  readonly url: URL;
  /** Whether a digest will check the body. */
  readonly verified: boolean;
  readonly limits: Limits | undefined;
  readonly offline: boolean | undefined;
}

export interface Body {
  /** Where the redirects led. */
  readonly url: URL;
  readonly size: number | undefined;
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** A fault that another attempt may not meet. */
class Passing extends Error {}

const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const PASSING_CODES = ['ECONNRESET', 'ECONNREFUSED', 'EPIPE', 'ETIMEDOUT', 'EAI_AGAIN'];
const LONGEST_TIMER = 2 ** 31 - 1;

function basic({ username, password }: URL): string {
  return `Basic ${Buffer.from(`${decoded(username)}:${decoded(password)}`).toString('base64')}`;
}

function agentFor(url: URL, proxy: URL, signal: AbortSignal): Agent {
  const { HttpProxyAgent, HttpsProxyAgent } = libraries();
  const headers = proxy.username || proxy.password ? { 'Proxy-Authorization': basic(proxy) } : {};
  // The signal closes a connection to the proxy that the request has not been given yet.
  const options = { headers, signal };
  return url.protocol === 'https:'
    ? new HttpsProxyAgent(proxy.origin, options)
    : new HttpProxyAgent(proxy.origin, options);
}

function send(url: URL, proxy: URL | undefined, signal: AbortSignal): Promise<IncomingMessage> {
  const { get } =
    url.protocol === 'https:' ? process.getBuiltinModule('node:https') : process.getBuiltinModule('node:http');
  const headers = {
    'User-Agent': 'ferrule',
    Accept: '*/*',
    'Accept-Encoding': 'identity',
    ...((url.username || url.password) && { Authorization: basic(url) }),
  };
  const agent = proxy ? agentFor(url, proxy, signal) : false;
  // Through a tunnel, the certificate for a numeric address would be checked against "localhost".
  const checkServerIdentity = (_: string, certificate: PeerCertificate) =>
    process.getBuiltinModule('node:tls').checkServerIdentity(bareHost(url), certificate);
  const options = { headers, agent, signal, checkServerIdentity };
  return new Promise((resolve, reject) => {
    const request = get(url.origin + url.pathname + url.search, options, resolve).on('error', reject);
    // The agent passes off a proxy's refusal as the server's answer, though no certificate vouches for it.
    request.on('proxyConnect', ({ statusCode }) => statusCode === 200 || reject(faultOf(statusCode)));
  });
}

function faultOf(status = 0): Error {
  const text = `the answer was ${status} ${process.getBuiltinModule('node:http').STATUS_CODES[status] ?? ''}`;
  return PASSING_STATUSES.includes(status) ? new Passing(text) : new Error(text);
}

/** Credentials carry over within an origin, and no further. */
function redirected(from: URL, location: string, verified: boolean): URL {
  if (!URL.canParse(location, from.href)) throw new Error('it redirects to something that is not a URL');
  const url = new URL(location, from);
  if (url.origin === from.origin && !url.username)
    Object.assign(url, { username: from.username, password: from.password });
  const objection = objectionTo(url, verified, from);
  if (objection) throw new Error(`it redirects to ${shown(url)}, which ${objection}`);
  return url;
}

async function* chunksOf(
  response: IncomingMessage,
  size: number | undefined,
  watch: NodeJS.Timeout,
): AsyncGenerator<Uint8Array> {
  let received = 0;
  try {
    for await (const chunk of response) {
      received += chunk.length;
      watch.refresh();
      yield chunk;
    }
  } catch {
    throw new Passing(`the download was cut after ${received}${size === undefined ? '' : ` of ${size}`} bytes`);
  }
}

async function attempt<T>(request: Request, route: string[], consume: (body: Body) => Promise<T>): Promise<T> {
  const [seconds, redirects] = [limitOf(request.limits, 'stallSeconds'), limitOf(request.limits, 'redirects')];
  const stop = new AbortController();
  // Each redirect adds listeners.
  process.getBuiltinModule('node:events').setMaxListeners(0, stop.signal);
  const watch = setTimeout(() => stop.abort(), Math.min(seconds * 1000, LONGEST_TIMER));
  let response: IncomingMessage | undefined;
  try {
    for (let { url } = request, count = 0; ; count++) {
      const proxy = proxyFor(url);
      route[0] = count > 0 ? ` (redirected to ${shown(url)})` : '';
      route[1] = proxy ? ` through the proxy ${proxy.origin}` : '';
      response = await send(url, proxy, stop.signal);
      watch.refresh();
      const { location, 'content-length': length } = response.headers;
      if (location === undefined || !REDIRECTS.includes(response.statusCode ?? 0)) {
        if (response.statusCode !== 200) throw faultOf(response.statusCode);
        const size = length === undefined ? undefined : Number(length);
        const result = await consume({ url, size, chunks: chunksOf(response, size, watch) });
        // Without a length, a body that we broke off looks complete.
        stop.signal.throwIfAborted();
        return result;
      }
      response.destroy();
      if (count >= redirects) throw new Error(`it redirects more than ${redirects} times (limits.redirects)`);
      url = redirected(url, location, request.verified);
    }
  } catch (error) {
    throw stop.signal.aborted ? new Passing(`nothing came for ${seconds} seconds (limits.stallSeconds)`) : error;
  } finally {
    clearTimeout(watch);
    response?.destroy();
  }
}

function reasonOf(error: NodeJS.ErrnoException): string {
  const cure = /SELF_SIGNED|UNABLE_TO_(GET|VERIFY)/.test(error.code ?? '')
    ? '. To trust another authority, name its certificate in NODE_EXTRA_CA_CERTS'
    : '';
  // When each of a host's addresses fails, the error has a code and no message.
  return `${error.message.trim() || error.code}${cure}`;
}

/** `consume` is called anew for each attempt. */
export async function get<T>(request: Request, consume: (body: Body) => Promise<T>): Promise<T> {
  const { url, verified, limits, offline } = request;
  if (offline) throw failure('OFFLINE', `Cannot fetch ${shown(url)}: the network is forbidden`);
  const objection = objectionTo(url, verified);
  if (objection) throw failure('DOWNLOAD_FAILED', `Cannot fetch ${shown(url)}: it ${objection}`);
  const retries = limitOf(limits, 'retries');
  for (let count = 0; ; count++) {
    const route: string[] = [];
    try {
      return await attempt(request, route, consume);
    } catch (caught) {
      if (isCodedError(caught)) throw caught;
      const error = caught as NodeJS.ErrnoException;
      if (count >= retries || !(error instanceof Passing || PASSING_CODES.includes(error.code ?? ''))) {
        const attempts = count > 0 ? `, in ${count + 1} attempts` : '';
        throw failure('DOWNLOAD_FAILED', `Cannot fetch ${shown(url)}${route.join('')}${attempts}: ${reasonOf(error)}`);
      }
    }
    await sleep(Math.min(200 * 4 ** count, 10_000));
  }
}
