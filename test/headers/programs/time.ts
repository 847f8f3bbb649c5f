import assert from 'node:assert/strict';
import { alloc } from 'ferrule';
import { CLOCK_REALTIME, clock_gettime, gmtime_r, strftime, timegm, type tm, types } from './time.js';

using broken = alloc(types['struct tm']);
gmtime_r([86_400n * 365n], broken);
const copy: tm = broken.read();
assert.deepEqual([copy.tm_year, copy.tm_yday, copy.tm_zone], [71, 0, 'GMT']);
const text = Buffer.alloc(32);
assert.equal(text.toString('utf8', 0, strftime(text, text.length, '%F %a', broken)), '1971-01-01 Fri');
assert.equal(timegm({ tm_year: 100, tm_mon: 1, tm_mday: 29 }), BigInt(Date.UTC(2000, 1, 29) / 1000));

const before = Date.now();
const now = { tv_sec: 0n };
assert.equal(clock_gettime(CLOCK_REALTIME, now), 0);
assert.ok(now.tv_sec >= Math.floor(before / 1000) && now.tv_sec <= Date.now() / 1000);
console.log('done');
