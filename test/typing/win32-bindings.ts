import { load } from 'ferrule';
import { ownedHandle, wideBuffer, win32 } from 'ferrule/win32';

export const types = win32.clone().define('OWNED', ownedHandle());
export const kernel32 = load('kernel32', { types });
export const describe = kernel32.func('OWNED F(HANDLE, HWND, LPWSTR, LPSTR, LPCWSTR, LPSTARTUPINFOW)');
export const text = wideBuffer(8);
