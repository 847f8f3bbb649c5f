import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { alloc, load, t } from 'ferrule';
import { fromSockaddr, toSockaddr } from 'ferrule/libc';
import { refuses } from '../support/errors.js';
import { compileLibrary, SEED } from '../support/native.js';
import { WINDOWS } from '../support/platform.js';

const c = load(
  compileLibrary(
    `
    #ifdef _WIN32
    #include <ws2tcpip.h>
    #include <afunix.h>
    #define close closesocket
    #else
    #include <netdb.h>
    #include <sys/un.h>
    #include <unistd.h>
    #endif
    #include <stddef.h>
    #include <string.h>
    int parse(const char *host, const char *port, void *to) {
      struct addrinfo *found, hints = { .ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM };
      if (getaddrinfo(host, port, &hints, &found)) return 0;
      int length = found->ai_addrlen;
      memcpy(to, found->ai_addr, length);
      freeaddrinfo(found);
      return length;
    }
    const char *print(struct sockaddr *address, int length) {
      static char host[NI_MAXHOST];
      return getnameinfo(address, length, host, sizeof host, NULL, 0, NI_NUMERICHOST) ? NULL : host;
    }
    unsigned flow(struct sockaddr_in6 *address) { return ntohl(address->sin6_flowinfo); }
    struct sockaddr_un *local(const char *path) {
      static struct sockaddr_un address = { AF_UNIX };
      strncpy(address.sun_path, path, sizeof address.sun_path);
      return &address;
    }
    int bound(struct sockaddr *address, int length, void *to, socklen_t *room) {
      int fd = socket(address->sa_family, SOCK_STREAM, 0);
      int failed = fd < 0 || bind(fd, address, length) || getsockname(fd, to, room);
      close(fd);
      return !failed;
    }
  `,
    WINDOWS ? ['-lws2_32'] : [],
  ),
).bind({
  parse: '(*char, *char, *void) -> int',
  print: '(*void, int) -> *char',
  flow: '(*void) -> uint',
  local: '(*char) -> *void',
  bound: '(*void, int, *void, *uint) -> int',
});

function parsed(address, port) {
  const bytes = new Uint8Array(128);
  return bytes.slice(0, c.parse(address, String(port), bytes));
}

function agrees(address, port) {
  const expected = parsed(address, port);
  assert.deepEqual(toSockaddr(address, port), expected);
  const read = fromSockaddr(expected);
  assert.deepEqual(read, {
    family: address.includes(':') ? 'IPv6' : 'IPv4',
    // Wine gives the name that Linux has for a zone, where Windows gives its number.
    address: c.print(expected, expected.length).replace('%lo', WINDOWS ? '%1' : '%lo'),
    port,
  });
  assert.deepEqual(toSockaddr(read), expected);
}

test('addresses convert as getaddrinfo and getnameinfo convert them', () => {
  for (const address of [
    '0.0.0.0',
    '::',
    '::ffff:127.0.0.1',
    ...(WINDOWS ? [] : ['fe80::1%lo']),
    'fe80::1%1',
    'fe80::1%4000000000',
  ])
    agrees(address, 443);
  const groups = fc.array(fc.oneof(fc.constant(0), fc.nat(65535)), { minLength: 8, maxLength: 8 });
  const ipv6 = groups.map((numbers) => numbers.map((group) => group.toString(16)).join(':'));
  fc.assert(fc.property(fc.oneof(fc.ipV4(), ipv6), fc.nat(65535), agrees), { seed: SEED });
  const labelled = toSockaddr({ address: '::1', flowInfo: 0x12345 });
  assert.deepEqual([c.flow(labelled), fromSockaddr(labelled).flowInfo], [0x12345, 0x12345]);
});

for (const address of ['127.0.0.1', '::1']) {
  test(`a socket binds to ${address}, and tells its port`, (context) => {
    const bind = (to) => {
      const [storage, length] = [alloc('[128:uint8]'), alloc(t.uint, 128)];
      return c.bound(to, to.length, storage, length) ? fromSockaddr(storage, length.value) : undefined;
    };
    if (bind(parsed(address, 0)) === undefined) return context.skip(`this machine has no ${address}`);
    const found = bind(toSockaddr(address));
    assert.equal(found.address, address);
    assert.ok(found.port > 0);
  });
}

test('Unix paths, abstract names and unnamed sockets', () => {
  for (const path of [join('/run', 'sö cket'), 'a', 'x'.repeat(108)]) {
    assert.deepEqual(toSockaddr({ path }), c.local(path).view(110).slice());
    assert.deepEqual(fromSockaddr(c.local(path)), { family: 'Unix', path });
  }
  if (WINDOWS) return refuses(() => toSockaddr({ path: '\0name' }), 'FerruleError', 'UNSUPPORTED');
  for (const path of ['\0name', '\0a\0', '']) {
    const bytes = toSockaddr({ family: 'Unix', path });
    assert.deepEqual([bytes.length, fromSockaddr(bytes, bytes.length).path], [2 + path.length, path]);
  }
  assert.equal(fromSockaddr(Buffer.concat([toSockaddr({ path: '\0name' })], 128)).path, '\0name');
  refuses(() => toSockaddr({ path: 'é'.repeat(55) }), 'RangeError', 'LIMIT', /110 bytes/);
  refuses(() => toSockaddr({ path: 'a\0b' }), 'TypeError', 'INVALID_STRING');
});

test('what is not an address is refused', () => {
  for (const text of [
    '',
    'a-name',
    '127.1',
    '127.0.0.1:80',
    '[::1]',
    '127.0.0.1%1',
    '::1%',
    '::1%no such',
    '/run/a',
    '::1\0',
  ]) {
    refuses(() => toSockaddr(text), 'TypeError', 'INVALID_STRING', /^toSockaddr: /);
  }
  for (const port of [-1, 65536, 1.5]) refuses(() => toSockaddr('::1', port), 'RangeError', 'OUT_OF_RANGE');
  const objects = [
    null,
    {},
    { address: '::1', prot: 1 },
    { address: '::1', family: 'IPv4' },
    { path: 'a', port: 1 },
    { address: '127.0.0.1', flowInfo: 1 },
  ];
  for (const object of objects) refuses(() => toSockaddr(object), 'TypeError', 'WRONG_TYPE');
  refuses(() => fromSockaddr(new Uint8Array(16)), 'FerruleError', 'UNSUPPORTED', /family 0/);
  refuses(() => fromSockaddr(toSockaddr('::1'), 16), 'RangeError', 'OUT_OF_BOUNDS');
  refuses(() => fromSockaddr(toSockaddr('::1').subarray(0, 16), 28), 'RangeError', 'OUT_OF_BOUNDS');
  refuses(() => fromSockaddr(new Uint8Array(1)), 'RangeError', 'OUT_OF_BOUNDS');
});
