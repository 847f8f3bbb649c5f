import assert from 'node:assert/strict';
import { alloc, type Pointer, t } from 'ferrule';
import * as sqlite from './sqlite3.js';

function open(): Pointer<sqlite.sqlite3> {
  using handle = alloc(t.pointer(sqlite.types.sqlite3));
  assert.equal(sqlite.sqlite3_open(':memory:', handle), sqlite.SQLITE_OK);
  assert.ok(handle.value);
  return handle.value;
}

const db = open();
assert.equal(sqlite.variables.sqlite3_version.string(), sqlite.SQLITE_VERSION);
assert.equal(sqlite.sqlite3_exec(db, 'create table t (name text, n integer)', null, null, null), sqlite.SQLITE_OK);

using statement = alloc(t.pointer(sqlite.types.sqlite3_stmt));
sqlite.sqlite3_prepare_v2(db, 'insert into t values (?, ?)', -1, statement, null);
for (let i = 0; i < 200; i++) {
  sqlite.sqlite3_bind_text(statement.value, 1, `né ${i}`, -1, sqlite.SQLITE_TRANSIENT);
  sqlite.sqlite3_bind_int64(statement.value, 2, 2n ** 60n + BigInt(i));
  assert.equal(sqlite.sqlite3_step(statement.value), sqlite.SQLITE_DONE);
  sqlite.sqlite3_reset(statement.value);
}
sqlite.sqlite3_finalize(statement.value);

const rows: (string | undefined)[][] = [];
const status = sqlite.sqlite3_exec(
  db,
  'select name, n from t order by n desc limit 1',
  (_, count, values) => {
    rows.push(Array.from({ length: count }, (_, i) => values.at(i).value?.string()));
    return 0;
  },
  null,
  null,
);
assert.deepEqual([status, rows], [sqlite.SQLITE_OK, [['né 199', `${2n ** 60n + 199n}`]]]);

assert.equal(sqlite.sqlite3_exec(db, 'selec', null, null, null), sqlite.SQLITE_ERROR);
assert.match(sqlite.sqlite3_errmsg(db) ?? '', /syntax error/);
// @ts-expect-error: a connection is no statement
assert.throws(() => sqlite.sqlite3_step(db), TypeError);
assert.equal(sqlite.sqlite3_close(db), sqlite.SQLITE_OK);

// The header declares it on every platform.
assert.equal(sqlite.library.has('sqlite3_win32_set_directory8'), false);
assert.throws(() => sqlite.sqlite3_win32_set_directory8(1, ''), { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND' });
console.log('done');
