import {
  calloc,
  File,
  fopen,
  free,
  fromSockaddr,
  Handle,
  malloc,
  memchr,
  memcpy,
  realloc,
  type StringBuffer,
  stdout,
  strdup,
  stringBuffer,
  stringType,
  toSockaddr,
} from 'ferrule/libc';
import { typeOf } from './assert.js';
import { alloc, load, type Pointer, registry, t } from './ferrule.js';

const lib = load(null, { types: registry('@FILE; @Db;') });
const c = lib.bind({
  file: '(*@FILE) -> *@FILE',
  db: '(*@Db) -> *@Db',
  anything: '(*void) -> *void',
  narrow: '(*char) -> void',
  wide: '(wstring) -> void',
  utf16: '(utf16) -> void',
});

c.narrow(realloc(malloc(1), 2));
c.narrow(strdup('a'));
typeOf(calloc(2, 4).cast(t.int).view()).is<Int32Array>();
typeOf(memcpy(new Float32Array(1), alloc('{x:float}').value, 4).length).is<number>();
typeOf(memchr(malloc(1), 0, 1)?.value).is<number | undefined>();
free(c.anything(null));
t.owned(t.string, free);
// @ts-expect-error
free(new Uint8Array(1));
// @ts-expect-error
memcpy([0], malloc(1), 1);

using file = fopen('a', 'w');
c.file(file);
c.file(file.take());
c.anything(stdout);
typeOf(file.read(malloc(1), 1)).is<number>();
file.read(1) satisfies Uint8Array;
const stream = c.file(null);
if (stream) File.from(stream, { owned: true });
const db = c.db(null);
// @ts-expect-error
if (db) File.from(db);
// @ts-expect-error
c.db(file);
// @ts-expect-error
file.seek(0, 'middle');
// @ts-expect-error
file.write(malloc(1));
// @ts-expect-error
new File();

using handle = new Handle({ rows: 0 });
c.anything(handle);
typeOf(handle.value).is<{ rows: number }>();
typeOf(Handle.from(c.anything(null)).value).is<unknown>();

c.narrow(stringBuffer(8));
c.narrow(stringBuffer(8, 'Shift_JIS'));
c.wide(stringBuffer(8, 'wchar_t'));
c.utf16(stringBuffer(8, 'UTF-16LE'));
c.wide(stringBuffer(8, String()));
stringBuffer(8, 'wchar_t') satisfies StringBuffer;
// @ts-expect-error
c.wide(stringBuffer(8));
// @ts-expect-error
c.narrow(stringBuffer(8, 'wchar_t'));

const Latin1 = stringType('latin1');
const convert = lib.func('f', t.fn([Latin1], Latin1));
typeOf(convert('a')).is<string | null>();
convert(null);
convert(stringBuffer(8, 'latin1'));
convert(malloc(1) as Pointer);
c.anything(alloc(Latin1));
// @ts-expect-error
convert(1);

const address = fromSockaddr(toSockaddr('::1', 80));
if (address.family === 'Unix') typeOf(address.path).is<string>();
else typeOf(address.port).is<number>();
c.anything(toSockaddr(address));
// @ts-expect-error a path has no port
toSockaddr({ path: '/a' }, 80);
