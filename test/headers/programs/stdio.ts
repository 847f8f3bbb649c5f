import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { alloc, t } from 'ferrule';
import * as libc from 'ferrule/libc';
import { EOF, fclose, fgetc, fileno, fopen, fprintf, fseek, SEEK_END, snprintf, sscanf, variables } from './stdio.js';

const file = fopen('printed.txt', 'w+');
assert.equal(fprintf(file, '%s %d %.2f %lld', 'né', -3, 2, 2n ** 40n), 25);
fseek(file, 0, SEEK_END);
assert.equal(fgetc(file), EOF);
fclose(file);
assert.equal(readFileSync('printed.txt', 'utf8'), 'né -3 2.00 1099511627776');

using whole = alloc(t.int);
using real = alloc(t.double);
assert.equal(sscanf('12 0.5', '%d %lf', whole, real), 2);
assert.deepEqual([whole.value, real.value], [12, 0.5]);
assert.throws(() => sscanf('1', '%lf', whole), /^TypeError.*: sscanf: argument 3/);
assert.throws(() => snprintf(Buffer.alloc(8), 8, '%s', 1), TypeError);

assert.equal(fileno(variables.stderr.value), 2);
using other = libc.fopen('printed.txt', 'r');
assert.equal(fgetc(other), 'n'.charCodeAt(0));
console.log('done');
