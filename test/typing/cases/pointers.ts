import { typeOf } from './assert.js';
import { alloc, callback, load, type Opaque, Pointer, type PointerOf, pointer, registry, t } from './ferrule.js';

using lib = load(null, { types: registry('@Db; @Statement; @Point = {x:int,y:int}; @Char = char') });
const take = lib.bind({
  int: '(*int) -> void',
  array: '([3:int]) -> void',
  matrix: '(*[2:[2:double]]) -> void',
  size: '(*size_t) -> void',
  point: '(*const @Point) -> void',
  anything: '(*void) -> void',
  db: '(*@Db) -> void',
  open: '(**@Db) -> void',
  characters: '(*@Char) -> *@Char',
});

using count = alloc(t.int, 1);
const point = alloc('{x:int,y:int}', { x: 1 });
declare const bare: Pointer;
declare const annotated: Pointer<number>;
interface Point {
  x: number;
  y: number;
}
declare const annotatedPoint: Pointer<Point>;

for (const f of [take.int, take.array]) {
  f(count);
  f(annotated);
  f(bare);
  f(pointer(1n));
  f(alloc('[3:int]'));
  f(alloc('e:int'));
  f(alloc('[3:int]').value);
  f([1, 2n]);
  f(Int32Array.of(1));
  f(new Uint8Array());
  f(new ArrayBuffer(4));
  f(new SharedArrayBuffer(4));
  f(new DataView(new ArrayBuffer(4)));
  f(null);
}
// @ts-expect-error
take.int(alloc(t.float));
// @ts-expect-error
take.int(point);
// @ts-expect-error
take.int(annotatedPoint);
// @ts-expect-error
take.int(Float32Array.of(1));
// @ts-expect-error
take.int(['a']);
// @ts-expect-error
take.int(1);
// @ts-expect-error
take.int('a');
// @ts-expect-error
take.int(undefined);

take.matrix(new Float64Array(4));
take.matrix(alloc('[2:[2:double]]'));
take.matrix(alloc('[2:[2:double]]').value);
take.size(alloc(t.uint64));
take.size(new BigUint64Array(1));
typeOf(take.characters('a')?.value).is<number | undefined>();

take.point(point);
take.point(point.value);
take.point(annotatedPoint);
take.point({ x: 1 });
take.point([{ x: 1 }, { y: 2 }]);
take.point(alloc(t.array(t.struct({ x: t.int, y: t.int }), 2)));
// @ts-expect-error
take.point({ z: 1 });
// @ts-expect-error
take.point(alloc('{x:int}'));
// @ts-expect-error
take.point(alloc('{x:int,y:int,z:int}'));
// @ts-expect-error
take.point(alloc('{x:int,y:float}'));
// @ts-expect-error
take.point(Int32Array.of(1, 2));

take.anything(point);
take.anything(point.value);
take.anything(alloc('[2:int]').value);
take.anything(new Float64Array());
take.anything(take.int);
take.anything(callback('()->void', () => {}));
// @ts-expect-error
take.anything([1]);
// @ts-expect-error
take.anything({ x: 1 });
// @ts-expect-error
take.anything(point.read());
// @ts-expect-error
take.anything('a');
// @ts-expect-error
take.anything(1);
// @ts-expect-error
take.anything(() => 1);

// Opaque handles.
const db = lib.func('f', '() -> *@Db')();
const statement = lib.func('f', '() -> *@Statement')();
typeOf(db).is<Pointer<Opaque<'Db'>> | null>();
take.db(db);
take.db(pointer(1, t.opaque('Db')));
take.db(pointer(1));
take.db(bare);
take.open(alloc(t.pointer(t.opaque('Db'))));
take.open([null]);
// @ts-expect-error
take.db(statement);
// @ts-expect-error
take.db(count);
// @ts-expect-error
take.db(new Uint8Array());
// @ts-expect-error
take.db({ opaque: 'Db' });
// @ts-expect-error
take.open(alloc(t.pointer(t.opaque('Statement'))));
// @ts-expect-error
statement satisfies Pointer<Opaque<'Db'>> | null;

// Annotations.
count satisfies Pointer;
count satisfies Pointer<number>;
count satisfies PointerOf<'int'>;
point satisfies Pointer<{ x: number }>;
point satisfies Pointer<Point>;
alloc('**int') satisfies Pointer<Pointer<Pointer<number> | null> | null>;
// @ts-expect-error
count satisfies Pointer<bigint>;
// @ts-expect-error
count satisfies PointerOf<'float'>;
// @ts-expect-error
bare satisfies Pointer<number>;
annotated.value = 2;
annotatedPoint.value.x += 1;
annotatedPoint.write({ y: 1 });
typeOf(annotatedPoint.member('y').value).is<number>();
typeOf(bare.value).is<unknown>();
typeOf(bare.member('x').read()).is<unknown>();
const read = <T>(from: Pointer<T>): T => from.read();
typeOf(read(point)).is<{ x: number; y: number }>();
declare const something: unknown;
if (something instanceof Pointer) typeOf(something).is<Pointer>();
if (db instanceof Pointer) typeOf(db).is<Pointer<Opaque<'Db'>>>();

// Values and views.
count.value = 2n;
typeOf(count.value).is<number>();
// @ts-expect-error
count.value = 'a';
// @ts-expect-error
alloc(t.int, 'a');
// @ts-expect-error
alloc('{x:int}', { y: 1 });

const record = alloc('{ id: long, at: {x:float}, name: [8:char], rows: [2:{n:int}], data: *void, pair: {int,bool} }');
record.value.id = 1n;
record.value.at.x = 1;
record.value.at = { x: 2 };
record.value.name[0] = 65;
record.value.data = count;
record.value.pair[1] = true;
record.value = { name: 'a' };
record.member('name').value = 'b';
for (const row of record.value.rows) row.n = record.value.rows.length;
typeOf(record.value.name.string()).is<string>();
typeOf(record.read().name).is<number[]>();
typeOf(record.member('rows').at(1).member('n')).is<typeof count>();
typeOf(record.member('pair').member(1).value).is<boolean>();
typeOf(record.at(1)).is<typeof record>();
typeOf(record.take()).is<typeof record>();
typeOf(record.cast('long').value).is<bigint>();
typeOf(record.type.kind).is<'struct'>();
typeOf(lib.variable('origin', '@Point').read()).is<{ x: number; y: number }>();
// @ts-expect-error a view has no Array methods
record.value.name.map(String);
// @ts-expect-error
record.value.missing = 1;
// @ts-expect-error
record.member('missing');
// @ts-expect-error
count.member('x');

typeOf(count.view()).is<Int32Array>();
typeOf(alloc('[2:[2:double]]').view(1)).is<Float64Array>();
typeOf(pointer(new ArrayBuffer(8)).view(8)).is<Uint8Array>();
typeOf(record.view()).is<Uint8Array>();

// What C treats as the same memory.
lib.func('f', '(*{x:long,p:*void,k:e:int{A}}) -> void')(alloc('{x:int64,p:*int,k:int}'));
lib.func('f', '(**void, **int, *[?:int]) -> void')(alloc('*int'), alloc('*void'), count);
declare const nested: Pointer<Pointer<number> | null>;
declare const numbers: Pointer<number[]>;
lib.func('f', '(**int, *int) -> void')(nested, numbers);
const hooks = alloc('{ run: (int) -> int }');
hooks.member('run').value = callback('(int) -> int', (n) => n);
lib.func('f', '(*{ run: (int) -> int }) -> void')(hooks.value);
// @ts-expect-error
lib.func('f', '(*{int,int}) -> void')(alloc('{int,float}'));
