import assert from 'node:assert/strict';
import { constants } from 'node:os';
import { alloc, callback, pointer } from 'ferrule';
import * as c from './pthread.js';

using mutex = alloc(c.types.pthread_mutex_t);
using attributes = alloc(c.types.pthread_mutexattr_t);
c.pthread_mutexattr_init(attributes);
c.pthread_mutexattr_settype(attributes, c.PTHREAD_MUTEX_ERRORCHECK);
c.pthread_mutex_init(mutex, attributes);
assert.deepEqual([c.pthread_mutex_lock(mutex), c.pthread_mutex_lock(mutex)], [0, constants.errno.EDEADLK]);
assert.equal(c.pthread_mutex_unlock(mutex), 0);

using id = alloc(c.types.pthread_t);
using result = alloc('*void');
using start = callback('(*void) -> *void', (given) => pointer(given.address + 1n));
assert.equal(c.pthread_create(id, null, start, pointer(41)), 0);
assert.equal(await c.pthread_join.async(id.value, result), 0);
assert.equal(result.value?.address, 42n);
console.log('done');
