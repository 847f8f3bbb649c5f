import assert from 'node:assert/strict';
import { statSync, writeFileSync } from 'node:fs';
import { alloc } from 'ferrule';
import { chmod, S_IFMT, S_IFREG, S_IRUSR, S_IXGRP, stat, types } from './stat.js';

writeFileSync('measured.txt', 'twelve bytes');
assert.equal(chmod('measured.txt', S_IRUSR | S_IXGRP), 0);
using status = alloc(types['struct stat']);
assert.equal(stat('measured.txt', status), 0);
const { ino, mtimeNs } = statSync('measured.txt', { bigint: true });
const { st_size, st_ino, st_mode, st_mtim } = status.value;
assert.deepEqual([st_size, st_ino, st_mode & S_IFMT, st_mode & 0o777], [12n, ino, S_IFREG, 0o410]);
assert.equal(st_mtim.tv_sec * 1_000_000_000n + st_mtim.tv_nsec, mtimeNs);
console.log('done');
