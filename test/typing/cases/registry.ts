import { type Integer, plain, same, typeOf } from './assert.js';
import {
  alloc,
  type InValue,
  type Library,
  load,
  type OutValue,
  type Pointer,
  type Registry,
  registry,
  type Type,
  t,
  type,
} from './ferrule.js';

const types = registry(`
  # Uses come first; this comment has a ; and a @Fake = int;
  @Line = { from: @geo::Point, to: @geo::Point };
  @geo::Point = { x: @Real, y: @Real };
  @Real = @Double;
  @Double = double;
  @Node;
  @Node = { value: int, next: *@Node };
  @Even = { odd: *@Odd, n: int };  @Odd = { even: *@Even, n: long };
  @Print = (*char; @Real, @Int) -> int;
  @Open = (*char;) -> int;
  @Int = int; @Color = e:@Int{ RED, GREEN = 5 }; @Lanes = v[4:@Real];
  @Text = *char;
  @Visit = (*@Node, @Visit) -> @Visit;
  @Handle;
`);
type Types = typeof types;
const lib = load('c', { types });

same<OutValue<'@Line', Types>, { from: { x: number; y: number }; to: { x: number; y: number } }>();
same<InValue<'@Color', Types>, 'RED' | 'GREEN' | Integer>();
same<OutValue<'{@Lanes,@Text,@Fake}', Types>, [number[], string | null, unknown]>();
same<OutValue<'{a:int,@geo::Point}', Types>, { a: number; 1: { x: number; y: number } }>();
typeOf(lib.func('f', '@Print')('', 1, 2n)).is<number>();
typeOf(lib.func('f', '@Open')('', 1, 'a')).is<number>();
typeOf(plain(lib.func('f', '(*(@Real)) -> long'))([1])).is<bigint>();
lib.func('f', '@Visit')(null, (node, next) => next(node, null))?.(null, null);

const node = alloc(types.get('Node'));
typeOf(node.value.next?.value.next?.value.value).is<number | undefined>();
node.value.next = node;
typeOf(alloc(types.get('@Even')).read().odd?.read().even?.read().odd?.read().n).is<bigint | undefined>();
lib.func('f', '(*@Node) -> void')({ value: 1, next: { value: 2, next: node } });
// @ts-expect-error
lib.func('f', '(*@Node) -> void')({ value: 1, next: { value: 'two' } });
// @ts-expect-error
lib.func('f', '(*@Odd) -> void')(alloc(types.get('Even')));
interface Node {
  value: number;
  next: Pointer<Node> | null;
}
node satisfies Pointer<Node>;

typeOf(types.get('Line').members.map((member) => member.offset)).is<number[]>();
typeOf(types.get('Handle').kind).is<'opaque'>();
typeOf(types.get('Missing')).is<Type>();
typeOf(type('[2:@Line]', types).length).is<number | undefined>();
typeOf([...types]).is<[name: string, type: Type][]>();

const more = types
  .clone()
  .define('@Handle = { fd: int }; @Lines = [2:@Line]')
  .define('Id', t.uint64)
  .define('@Ids', '[2:@Id]')
  .define('Letter', t.char);
same<OutValue<'{@Handle,@Ids}', typeof more>, [{ fd: number }, bigint[]]>();
typeOf(alloc(t.pointer(more.get('Letter'))).value?.value).is<number | undefined>();
load('c', { types: more }).func('f', '(*@Node) -> void')(node);
alloc(more.get('Node')).value.next = node;
same<OutValue<'@Id', Types>, unknown>();

more satisfies Registry;
lib satisfies Library;
types.get('Line') satisfies Type;

// Definitions that the compiler cannot read, or that have no end.
const dynamic = registry(String());
same<OutValue<'@A', typeof dynamic>, unknown>();
const malformed = registry('@A = int; B = int;');
same<OutValue<'@A', typeof malformed>, unknown>();
const empty = registry().define(String(), t.int);
same<OutValue<'@A', typeof empty>, unknown>();
const endless = registry('@A = @A; @B = {@B}; @C = [1:@C]; @D = *@D; @E = e:@E; @F = {*@F}; @G = <g:@G>');
same<OutValue<'@A', typeof endless>, unknown>();
const cycles = load('c', { types: endless }).func('f', '(*@B, *@C, @D, *@E, @F, *@G) -> {@B, @C, @D, @F, @G}');
cycles(alloc(endless.get('B')), alloc(endless.get('C')), alloc(endless.get('D')), alloc(t.int), [null], null);
