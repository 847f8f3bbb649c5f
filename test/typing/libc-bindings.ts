// A user's module that imports nothing from the core. Its declaration file must still spell what is inferred.
import { fopen, fromSockaddr, Handle, malloc, memchr, strdup, stringBuffer, stringType } from 'ferrule/libc';

export const memory = [malloc(1), strdup(''), memchr(malloc(1), 0, 1)] as const;
export const file = fopen('a');
export const stream = file.take();
export const others = [new Handle(1), stringBuffer(1, 'wchar_t'), fromSockaddr(malloc(16))] as const;
export const Latin1 = stringType('latin1');
