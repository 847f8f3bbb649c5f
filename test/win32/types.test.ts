// The registry needs no Windows, so all of this runs on any host.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, callback, func, pointer, registry, type } from 'ferrule';
import { INVALID_HANDLE_VALUE, isValidHandle, lastError, ownedHandle, wideBuffer, win32 } from 'ferrule/win32';
import { refuses } from '../support/errors.js';
import { hostOutput } from '../support/host.js';
import { skipWithoutTool } from '../support/native.js';
import { skipOn } from '../support/platform.js';

const MINGW = 'x86_64-w64-mingw32-gcc';
const CLASSES = { integer: 1, pointer: 5, function: 5, float: 8, struct: 12, union: 13 };
const baseOf = (given) => (given.kind === 'custom' ? given.base : given);
const same = (a, b) => `__builtin_types_compatible_p(${a}, ${b})`;

/** What must be true in C of the expression `value`, if it has this type. */
function* factsOf(value, given, isPointee = false) {
  const { kind, size, align, signed, keyword, to, element, members, parameters, result } = baseOf(given);
  const typed = `__typeof__(${value})`;
  if (kind === 'void') return yield same(typed, 'void');
  if (kind === 'opaque') return yield same(typed, `struct ${given.tag}`);
  yield `sizeof(${value}) == ${size} && _Alignof(${typed}) == ${align}`;
  if (kind === 'array') return yield* factsOf(`(${value})[0]`, element);
  yield `__builtin_classify_type(${value}) == ${CLASSES[kind]}`;
  if (kind === 'integer' && keyword !== 'char') yield `((${typed})-1 < 0) == ${Number(signed)}`;
  if (kind === 'function')
    yield same(typed, `${result.name ?? 'void'} (*)(${parameters.map((each) => each.type.name ?? 'int')})`);
  if (kind === 'pointer' && !isPointee && !value.includes('FARPROC')) {
    const isConstant = baseOf(given).const || (baseOf(given).readsAs === 'string' && size === 8);
    yield `${same(typed, `const __typeof__(*(${value})) *`)} == ${Number(isConstant)}`;
    yield* factsOf(`*(${value})`, to, true);
  }
  if (members !== undefined && !isPointee) yield* memberFacts(value, members, 0);
}

function* memberFacts(value, members, start) {
  for (const { name, type: member, offset } of members) {
    if (name === undefined) {
      yield* memberFacts(value, member.members, start + offset);
    } else {
      yield `offsetof(__typeof__(${value}), ${name}) == ${start + offset}`;
      yield* factsOf(`(${value}).${name}`, member);
    }
  }
}

test("every name has the kind, size, sign, target and members that MinGW's headers give it", {
  skip: skipWithoutTool(MINGW),
}, () => {
  const names = [...win32].filter(([, { kind }]) => kind !== 'opaque');
  assert.ok(names.length > 200);
  const facts = names.flatMap(([name, named]) => [...factsOf(`*(${name} *)0`, named)]);
  const headers = ['winsock2', 'windows', 'winternl', 'windns', 'stddef'].map((name) => `#include <${name}.h>`);
  const input = [...headers, ...facts.map((fact) => `_Static_assert(${fact}, "");`)].join('\n');
  hostOutput(MINGW, ['-DUNICODE', '-fsyntax-only', '-x', 'c', '-'], { input });
});

test('the registry cannot be changed, and a clone can', () => {
  refuses(() => win32.define('@MINE = int;'), 'FerruleError', 'UNSUPPORTED', /clone\(\)/);
  refuses(() => win32.define('HWND__', '{ x: int }'), 'FerruleError', 'UNSUPPORTED');
  const mine = win32.clone().define('typedef struct _MINE { DWORD a; WCHAR b[3]; HANDLE c; } MINE, FAR *LPMINE;');
  assert.deepEqual([mine.get('MINE').size, win32.has('MINE')], [24, false]);
  assert.equal(alloc(mine.get('MINE'), { c: pointer(-1) }).value.c, INVALID_HANDLE_VALUE);
});

test("prototypes are taken as Microsoft's documentation and headers write them", () => {
  for (const [pasted, plain] of [
    ['DWORD WINAPI GetLastError(VOID);', 'DWORD f(void)'],
    [
      'BOOL F(\n  [in]  HANDLE a,\n  [in, out, optional] LPDWORD b,\n  [out] BYTE c[4]\n);',
      'BOOL f(HANDLE a, LPDWORD b, BYTE *c)',
    ],
    [
      'WINBASEAPI _Success_(return != 0) DWORD WINAPI F(_In_ DWORD n, _Out_writes_to_opt_(n, (return + 1)) LPWSTR b);',
      'DWORD f(DWORD n, LPWSTR b)',
    ],
    [
      'HLOCAL F([in] _Frees_ptr_opt_ HLOCAL a, [in] __drv_aliasesMem CONST WCHAR *b)',
      'HLOCAL f(HLOCAL a, const WCHAR *b)',
    ],
    [
      '__kernel_entry NTSTATUS NTAPI F(IN BOOL (CALLBACK *each)(HWND), OUT RECT CONST *r)',
      'NTSTATUS f(BOOL (*each)(HWND), const RECT *r)',
    ],
  ]) {
    assert.equal(String(type(pasted, win32)), String(type(plain, win32)));
  }
  refuses(() => type('int f(_In_reads_(n int a', win32), 'FerruleError', 'SYNTAX', /not closed/);
});

test("a user's own name is never taken for one of Windows' macros", () => {
  const types = registry(
    'typedef void (*CALLBACK)(int); struct OUT; enum { IN = 2 }; struct s { CALLBACK f; struct OUT *o; char c[IN * 4]; };',
  );
  assert.equal(types.get('s').size, 24);
  assert.equal(String(type('void f(CALLBACK each)', types)), '(each:@CALLBACK)->void');
});

test('handles', () => {
  const slot = alloc(win32.get('HANDLE'), pointer(-1));
  assert.equal(slot.value, INVALID_HANDLE_VALUE);
  assert.deepEqual([null, pointer(0), pointer(-1), pointer(0xffffffff), pointer(4)].map(isValidHandle), [
    false,
    false,
    false,
    true,
    true,
  ]);
  refuses(() => isValidHandle(4), 'TypeError', 'WRONG_TYPE');
  refuses(() => slot.write(new Uint8Array(8)), 'TypeError', 'WRONG_TYPE', /a handle/);
  const device = pointer(8, win32.get('HDC__'));
  refuses(() => alloc(win32.get('HWND'), device), 'TypeError', 'WRONG_TYPE');

  const closed = [];
  const types = win32.clone().define(
    'OWNED',
    ownedHandle((handle) => closed.push(handle.address)),
  );
  const echo = callback('(int64) -> int64', (value) => value);
  const open = func(pointer(echo.address), type('(int64) -> @OWNED', types));
  for (const value of [12, -1, 0]) open(value)?.[Symbol.dispose]();
  assert.deepEqual(closed, [12n]);
  echo.free();
});

test('a string is refused where Windows may write, and a wideBuffer holds any UTF-16', () => {
  for (const name of ['LPWSTR', 'PWSTR', 'LPSTR']) {
    refuses(() => alloc(win32.get(name), 'text'), 'TypeError', 'WRONG_TYPE', /Windows may write here/);
  }
  const text = wideBuffer('é😀\ud800');
  assert.deepEqual([text.capacity, text.byteLength, alloc(win32.get('LPCWSTR'), text).value], [5, 10, text.value]);
  assert.equal(`${text}`, 'é😀\ud800');
  assert.deepEqual([wideBuffer(260).value, wideBuffer('a', 9).capacity], ['', 9]);
  refuses(() => wideBuffer('abc', 3), 'RangeError', 'OUT_OF_RANGE', /^wideBuffer: the capacity/);
  refuses(() => wideBuffer('a\0'), 'TypeError', 'INVALID_STRING');
});

test('what needs Windows says so elsewhere', { skip: skipOn('win32', 'this is Windows') }, () => {
  refuses(lastError, 'FerruleError', 'UNSUPPORTED', /only on Windows/);
});
