/** `ferrule/libc`: the parts of the C library that other libraries' interfaces are made of. */
export { errnoError, errnoMessage, errnoName, type SystemError } from './errno.js';
export { File, fdopen, fopen, freopen, stderr, stdin, stdout, tmpfile } from './file.js';
export { Handle } from './handle.js';
export { calloc, free, malloc, realloc, strdup } from './heap.js';
export { hexdump } from './hexdump.js';
export { type Memory, memchr, memcmp, memcpy, memmove, memset, strnlen } from './memory.js';
export { fromSockaddr, type SocketAddress, toSockaddr } from './sockaddr.js';
export { decodeString, encodeString, type StringBuffer, stringBuffer, stringType } from './strings.js';
