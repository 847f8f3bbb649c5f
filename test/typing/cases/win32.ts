import { INVALID_HANDLE_VALUE, ownedHandle, wideBuffer, win32 } from 'ferrule/win32';
import { same } from './assert.js';
import { alloc, type InValue, load, type OutValue, type Pointer } from './ferrule.js';

type Out<Text extends string> = OutValue<Text, typeof win32>;
type In<Text extends string> = InValue<Text, typeof win32>;

same<Out<'@DWORD' | '@BOOL' | '@LONG' | '@HRESULT' | '@SIZE_T' | '@WCHAR'>, number>();
same<Out<'@LPARAM' | '@ULONG_PTR'>, bigint>();
same<Out<'LPCWSTR' | 'LPCSTR' | 'CONST WCHAR *' | 'CHAR CONST *'>, string | null>();
same<Out<'HANDLE' | 'HLOCAL'>, Pointer<void> | null>();
same<Out<'POINT'>, { x: number; y: number }>();

const kernel32 = load('kernel32', { types: win32 });
const tick = kernel32.func('WINBASEAPI DWORD WINAPI GetTickCount(VOID);');
same<Parameters<typeof tick>, []>();
same<ReturnType<typeof tick>, number>();

const documented = kernel32.func(`BOOL F(
  [in]                HANDLE  a,
  [in, out, optional] LPDWORD b,
  [in]                __drv_aliasesMem LPCWSTR c
);`);
same<Parameters<typeof documented>, [In<'@HANDLE'>, In<'@LPDWORD'>, In<'@LPCWSTR'>]>();
documented(INVALID_HANDLE_VALUE, alloc(win32.get('DWORD')), wideBuffer('text'));
// @ts-expect-error: a handle is no buffer
documented(new Uint8Array(8), null, null);

const folder = kernel32.func(
  '_Success_(return != 0) DWORD WINAPI F(_In_ DWORD n, _Out_writes_to_opt_(n, return + 1) LPWSTR b)',
);
same<ReturnType<typeof folder>, number>();
folder(260, wideBuffer(260));
folder(260, new Uint16Array(260));
// @ts-expect-error: Windows writes there
folder(260, 'text');
kernel32.func('F', '(*wchar_t) -> void')(wideBuffer(1));

kernel32.func('BOOL EnumWindows(WNDENUMPROC, LPARAM)')((_, extra) => Number(extra + 1n), 0);
kernel32.func('BOOL F(BOOL (CALLBACK *each)(DWORD))')((value) => value + 1);

const window = kernel32.func('HWND GetDesktopWindow()')();
// @ts-expect-error: a window is no device context
kernel32.func('BOOL DeleteDC(HDC)')(window);
kernel32.func('BOOL IsWindow(HWND)')(window);

const info = alloc(win32.get('SYSTEM_INFO')).read();
same<typeof info.wProcessorArchitecture, number>();
same<typeof info.dwActiveProcessorMask, bigint>();

const mine = win32
  .clone()
  .define('OWNED', ownedHandle())
  .define('typedef struct { DWORD a; OWNED b; } MINE, FAR *LPMINE;');
same<OutValue<'MINE', typeof mine>, { a: number; b: Pointer<void> | null }>();
