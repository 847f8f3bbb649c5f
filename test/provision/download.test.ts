// Every connection is to a server of this file, on loopback. Other hosts appear only in tests of pure functions.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { connect } from 'node:net';
import { basename, join } from 'node:path';
import { after, afterEach, describe, test } from 'node:test';
import tls from 'node:tls';
import { pathToFileURL } from 'node:url';
import { objectionTo, proxyFor } from '../../src/provision/fetch/address.js';
import { terminalDisplay } from '../../src/provision/fetch/display.js';
import { download } from '../../src/provision/fetch/download.js';
import { newestIn } from '../../src/provision/fetch/listing.js';
import { skipUnless } from '../support/native.js';
import { folderOf, output } from './archives.js';

const BODY = Buffer.alloc(200_000, 'ferrule');
const sha256 = createHash('sha256').update(BODY).digest('hex');
const basic = (text) => `Basic ${btoa(text)}`;
const whole = (_, response) => response.end(BODY);
const redirect = (location) => (_, response) => response.writeHead(302, { location }).end();
const sockets = new Set();

function forgetProxies() {
  for (const name of Object.keys(process.env)) if (/proxy$/i.test(name)) delete process.env[name];
}
forgetProxies();
afterEach(forgetProxies);
after(() => {
  for (const socket of sockets) socket.destroy();
});

/** Answers each request with the next handler, and then always with the last. */
async function serve(handlers, keys?) {
  const requests = [];
  const answer = (request, response) => [handlers].flat().slice(0, requests.push(request)).at(-1)(request, response);
  const server = (keys ? https.createServer(keys, answer) : http.createServer(answer)).on('connect', answer);
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return { url: `${keys ? 'https' : 'http'}://127.0.0.1:${server.address().port}`, requests, server };
}

async function fetched(url, options?) {
  const { path } = await download({ url, sha256, into: folderOf(), ...options });
  assert.deepEqual(fs.readFileSync(path), BODY);
  return path;
}

async function refused(url, code, message, options?) {
  const into = folderOf();
  await assert.rejects(download({ url, sha256, into, limits: { retries: 0 }, ...options }), (error) => {
    assert.match(error.message, message);
    assert.doesNotMatch(error.stack, /secret/);
    return error.code === `ERR_FERRULE_${code}`;
  });
  assert.deepEqual(fs.readdirSync(into), []);
}

test('a download reports progress, and gets a safe name', async () => {
  const { url } = await serve(whole);
  const seen = [];
  const path = await fetched(`${url}/..%2Fa%20b.tgz?x`, {
    sha256: sha256.toUpperCase(),
    onProgress: (each) => seen.push(each),
  });
  assert.equal(basename(path), '.._a b.tgz');
  assert.deepEqual([seen[0].received, seen.at(-1)], [0, { name: '.._a b.tgz', received: 200_000, total: 200_000 }]);
});

test('a wrong digest gives both', async () => {
  const { url, requests } = await serve(whole);
  await refused(`${url}/?secret`, 'DIGEST_MISMATCH', new RegExp(`expected 0{64}\n +received ${sha256}`), {
    sha256: '0'.repeat(64),
    limits: {},
  });
  assert.equal(requests.length, 1);
});

test('no request is made offline, without a digest, or for a bad URL', async () => {
  const { url, requests } = await serve(whole);
  await refused(url, 'OFFLINE', /network is forbidden/, { offline: true });
  await assert.rejects(newestIn({ listing: url, pattern: 'x', offline: true }), { code: 'ERR_FERRULE_OFFLINE' });
  await refused(url, 'WRONG_TYPE', /needs a sha256/, { sha256: undefined });
  await refused(url, 'WRONG_TYPE', /64 hexadecimal/, { sha256: 'abc' });
  await refused(url, 'OUT_OF_RANGE', /limits.retries/, { limits: { retries: Number.NaN } });
  await refused(url.replace('http', 'ftp'), 'UNSUPPORTED', /use https/);
  await refused('http://me:secret@[', 'DOWNLOAD_FAILED', /not a valid URL/);
  assert.equal(requests.length, 0);
});

test('a cut or a busy server is tried again, and a missing file is not', async () => {
  const cut = (_, response) =>
    response.writeHead(200, { 'content-length': BODY.length }).write('part', () => response.destroy());
  const status = (code) => (_, response) => response.writeHead(code).end();
  const [healing, busy, broken, missing] = await Promise.all(
    [[cut, whole], [status(503), whole], cut, status(404)].map((each) => serve(each)),
  );
  await Promise.all([
    fetched(healing.url),
    fetched(busy.url),
    refused(broken.url, 'DOWNLOAD_FAILED', /in 2 attempts: the download was cut after \d of 200000 bytes/, {
      limits: { retries: 1 },
    }),
    refused(missing.url.replace('//', '//me:secret@'), 'DOWNLOAD_FAILED', /404 Not Found/, { limits: {} }),
  ]);
  assert.deepEqual([broken.requests.length, missing.requests.length], [2, 1]);
});

test('a cut that HTTP cannot show is caught by the digest', async () => {
  const { url } = await serve((request) => request.socket.end('HTTP/1.0 200 OK\r\n\r\npart'));
  await refused(url, 'DIGEST_MISMATCH', /cut short.*\(4 bytes\)/s);
});

test('a stall before or in the body', async () => {
  const stalls = [
    () => {},
    (_, response) => response.write('part'),
    (request) => request.socket.write('HTTP/1.0 200 OK\r\n\r\npart'),
  ];
  for (const stall of stalls)
    await refused((await serve(stall)).url, 'DOWNLOAD_FAILED', /nothing came for 0.1 seconds/, {
      limits: { stallSeconds: 0.1, retries: 0 },
    });
});

test('too large a download, declared or not', async () => {
  const declared = (_, response) => response.writeHead(200, { 'content-length': 2 ** 31 }).flushHeaders();
  await refused((await serve(declared)).url, 'LIMIT', /larger than 1073741824 bytes/);
  const endless = (_, response) => response.write(BODY);
  await refused((await serve(endless)).url, 'LIMIT', /larger than 999 bytes/, { limits: { downloadBytes: 999 } });
});

test('redirects keep credentials within the origin, and have an end', async () => {
  const other = await serve(whole);
  const first = await serve([redirect('/next'), redirect(other.url)]);
  await fetched(first.url.replace('//', '//me:a%40b@'));
  assert.deepEqual(
    [...first.requests, ...other.requests].map(({ headers }) => headers.authorization),
    [basic('me:a@b'), basic('me:a@b'), undefined],
  );
  const circle = await serve(redirect('/?secret'));
  await refused(circle.url, 'DOWNLOAD_FAILED', /more than 10 times/);
  assert.equal(circle.requests.length, 11);
  const local = pathToFileURL(join(folderOf({ f: BODY }), 'f')).href;
  await refused((await serve(redirect(local))).url, 'DOWNLOAD_FAILED', /neither https nor http/);
});

test('http through a proxy, and past it', async () => {
  const [origin, proxy] = [await serve(whole), await serve(whole)];
  process.env.HTTP_PROXY = proxy.url.replace('//', '//me:secret@');
  process.env.NO_PROXY = '<-loopback>';
  await fetched(`${origin.url}/f`);
  assert.deepEqual(
    [proxy.requests[0].url, proxy.requests[0].headers['proxy-authorization']],
    [`${origin.url}/f`, basic('me:secret')],
  );
  process.env.NO_PROXY = '<-loopback>,127.0.0.1';
  await fetched(origin.url);
  assert.deepEqual([origin.requests.length, proxy.requests.length], [1, 1]);
});

describe('https', { skip: skipUnless(!spawnSync('openssl', ['version']).error, 'openssl') }, () => {
  const folder = folderOf();
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test';
  output(folder, 'openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1']);
  const keys = { key: fs.readFileSync(join(folder, 'key')), cert: fs.readFileSync(join(folder, 'cert')) };
  // Stands for NODE_EXTRA_CA_CERTS, which Node reads only as it starts.
  const trust = (context) => {
    const original = tls.createSecureContext;
    context.mock.method(tls, 'createSecureContext', (options) => original({ ...options, ca: keys.cert }));
  };
  const useProxy = ({ url }) =>
    Object.assign(process.env, { HTTPS_PROXY: url.replace('//', '//me:secret@'), NO_PROXY: '<-loopback>' });

  test('the certificate is checked, and a downgrade refused', async (context) => {
    const { url } = await serve(whole, keys);
    await refused(url, 'DOWNLOAD_FAILED', /self.signed.*NODE_EXTRA_CA_CERTS/);
    trust(context);
    await fetched((await serve(redirect(url))).url);
    const plain = await serve(whole);
    await refused((await serve(redirect(plain.url), keys)).url, 'DOWNLOAD_FAILED', /downgrade/);
    assert.equal(plain.requests.length, 0);
  });

  test('through a tunnel', async (context) => {
    const origin = await serve(whole, keys);
    const tunnel = (_, socket) => {
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      const onward = connect(origin.server.address().port, '127.0.0.1').on('error', () => {});
      sockets.add(onward);
      socket
        .on('error', () => {})
        .pipe(onward)
        .pipe(socket);
    };
    useProxy(await serve(tunnel));
    await refused(origin.url, 'DOWNLOAD_FAILED', /self.signed/);
    trust(context);
    for (const proxy of [await serve(tunnel), await serve(tunnel, keys)]) {
      useProxy(proxy);
      await fetched(origin.url);
      assert.equal(proxy.requests[0].headers['proxy-authorization'], basic('me:secret'));
      assert.equal(origin.requests.at(-1).headers['proxy-authorization'], undefined);
    }
  });

  test('a proxy that refuses, redirects, hangs up or stalls', async () => {
    const [origin, other] = [await serve(whole, keys), await serve(whole, keys)];
    for (const [handler, message, stallSeconds] of [
      [
        (_, socket) => socket.end('HTTP/1.1 407 No\r\n\r\n'),
        /through the proxy http:\/\/127.0.0.1:\d+: .*407 Proxy Auth/,
      ],
      [(_, socket) => socket.end(`HTTP/1.1 302 Found\r\nLocation: ${other.url}\r\n\r\n`), /the answer was 302/],
      [(_, socket) => socket.end(), /through the proxy/],
      [() => {}, /nothing came/, 0.1],
      [(_, socket) => socket.write('HTTP/1.1 200 OK\r\n\r\n'), /nothing came/, 0.1],
    ]) {
      useProxy(await serve(handler));
      await refused(origin.url, 'DOWNLOAD_FAILED', message, { limits: { retries: 0, stallSeconds } });
    }
  });
});

test('which proxy serves an address', () => {
  const chosen = (url, env) => proxyFor(new URL(url), env)?.host;
  const both = { HTTPS_PROXY: 'secure:1', http_proxy: 'http://plain:2' };
  assert.deepEqual(
    ['https://a.test', 'http://a.test', 'https://localhost'].map((url) => chosen(url, both)),
    ['secure:1', 'plain:2', undefined],
  );
  assert.equal(chosen('https://a.test', { ...both, npm_config_https_proxy: 'npm:3' }), 'npm:3');
  assert.equal(chosen('https://a.test', { npm_config_https_proxy: 'false', npm_config_proxy: 'npm:4' }), 'npm:4');
  for (const name of ['NO_PROXY', 'npm_config_noproxy']) {
    const direct = (url, list) => chosen(url, { ...both, [name]: list }) === undefined;
    for (const list of ['*', 'x, A.test', '.a.test', '*.a.test', 'b.a.test:443'])
      assert.ok(direct('https://b.a.test', list), list);
    for (const list of ['', 'ba.test', 'est', 'a.test:80', '192.0.2.0/24'])
      assert.ok(!direct('https://b.a.test', list), list);
    assert.deepEqual(
      ['192.0.2.0/24', '192.0.2.0/30', '192.0.2.0/99'].map((list) => direct('https://192.0.2.9', list)),
      [true, false, false],
    );
  }
  assert.throws(
    () => chosen('https://a.test', { HTTPS_PROXY: 'socks5://me:secret@p' }),
    /test\/: HTTPS_PROXY is not the URL of an http or https proxy$/,
  );
});

test('plain http is only for what a digest checks', () => {
  assert.equal(objectionTo(new URL('http://a.test'), true), undefined);
  assert.match(objectionTo(new URL('http://127.0.0.1.a.test'), false), /no digest/);
  assert.match(objectionTo(new URL('http://me:word@a.test'), true), /password/);
});

test('a local file or folder is copied, offline too', async () => {
  const folder = folderOf({ 'a b#.tar': BODY, 'sub/f': 'text' });
  const path = join(folder, 'a b#.tar');
  await fetched(pathToFileURL(path).href, { offline: true });
  assert.equal((await download({ path, into: folderOf() })).sha256, sha256);
  await refused(undefined, 'DIGEST_MISMATCH', /a b#/, { path, sha256: '1'.repeat(64) });
  await refused(undefined, 'FILE_NOT_FOUND', /absent/, { path: join(folder, 'absent') });
  await refused(undefined, 'WRONG_TYPE', /is a folder/, { path: folder });
  fs.utimesSync(join(folder, 'sub/f'), 1e9, 1e9);
  fs.symlinkSync('sub/f', join(folder, 'link'));
  const copy = await download({ path: folder, into: join(folder, 'work') });
  assert.deepEqual([copy.kind, fs.readdirSync(copy.path).sort()], ['folder', ['a b#.tar', 'link', 'sub']]);
  assert.deepEqual(
    [fs.readlinkSync(join(copy.path, 'link')), fs.statSync(join(copy.path, 'sub/f')).mtimeMs],
    ['sub/f', 1e12],
  );
});

test('the newest match in a listing', async () => {
  const names = ['p-1.9.tgz', 'p-1.10.tgz', 'p-1.10rc1.tgz', 'p-2.0.tgz', 'p-3.0.tgz.sig'];
  const pattern = 'p-(.+)\\.tgz';
  const traps = `<!-- <a href="p-8.tgz"> --><a href="${pathToFileURL(join(folderOf(), 'p-9.tgz'))}">`;
  const html = traps + names.map((name) => `<A class=x HREF='${name}?a&amp;b'>p-7.tgz</a>`).join('');
  const page = await serve((request, response) =>
    request.url === '/' ? redirect('/files/')(request, response) : response.end(html),
  );
  const plain = await serve((_, response) => response.end(names.map((name) => `${sha256} *${name}\r\n`).join('')));
  const folder = folderOf(Object.fromEntries(names.map((name) => [name, BODY])));
  const file = join(folderOf({ list: Buffer.from(`\ufeff${names.join('\r\n')}`, 'utf16le') }), 'list');
  for (const listing of [page.url, plain.url, folder, file]) {
    const newest = (options?) => newestIn({ listing, pattern, ...options });
    assert.equal((await newest()).version, '2.0');
    assert.equal((await newest({ version: '<2' })).name, 'p-1.10.tgz');
    assert.equal((await newest({ sha256: { 'p-1.9.tgz': sha256 } })).version, '1.9');
    await assert.rejects(newest({ version: '>4' }), /has a version >4. The newest is "p-2.0.tgz"/);
    await assert.rejects(newest({ sha256: {} }), /has a digest in sha256/);
    await assert.rejects(newest({ pattern: 'q' }), { code: 'ERR_FERRULE_FILE_NOT_FOUND', message: /matches \/q\/$/ });
  }
  assert.equal((await newestIn({ listing: page.url, pattern })).url, `${page.url}/files/p-2.0.tgz?a&b`);
  const release = await newestIn({ listing: folder, pattern, sha256: { 'p-2.0.tgz': sha256 } });
  await fetched(undefined, release);
  await assert.rejects(newestIn({ listing: folder, pattern: '(' }), { code: 'ERR_FERRULE_WRONG_TYPE' });
  const endless = await serve((_, response) => response.write(Buffer.alloc(17 << 20)));
  await assert.rejects(newestIn({ listing: endless.url, pattern }), { code: 'ERR_FERRULE_LIMIT' });
});

test('the display draws one line, on a terminal only', (context) => {
  context.mock.timers.enable({ apis: ['setInterval'] });
  process.env.TERM = 'xterm';
  const shown = (isTTY) => {
    const written = [];
    const display = terminalDisplay({
      isTTY,
      columns: 32,
      write: (text) => written.push(text.replace('\r\x1b[K', '')),
    });
    display.step('brief');
    display.step('Fetching\na long name');
    display.progress({ name: 'f', received: 1e6, total: 4e6 });
    context.mock.timers.tick(200);
    display.stop();
    context.mock.timers.tick(200);
    return written;
  };
  assert.deepEqual([shown(true), shown(false)], [['/ Fetching  25% of 4.0 MB (0 s)', ''], []]);
});
