// Keeps files in a SQLite database, through prepared statements and blobs. On Debian it needs libsqlite3-dev.
//
//   npx ferrule bind sqlite3.h --library sqlite3 -o sqlite3.ts
//   npx tsx sqlite.ts files.db photo.png notes.txt
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { alloc, type Pointer, t } from 'ferrule';
import * as c from './sqlite3.js';

type Value = null | bigint | number | string | Uint8Array;

class Database {
  readonly handle: Pointer<c.sqlite3>;

  constructor(path: string) {
    using out = alloc(t.pointer(c.types.sqlite3));
    const status = c.sqlite3_open(path, out);
    if (out.value === null) throw new Error('SQLite is out of memory');
    this.handle = out.value;
    if (status === c.SQLITE_OK) return;
    // A database that failed to open must be closed too.
    const error = this.lastError();
    this[Symbol.dispose]();
    throw error;
  }

  lastError(): Error {
    return new Error(`SQLite: ${c.sqlite3_errmsg(this.handle)}`);
  }

  check(status: number): void {
    if (status !== c.SQLITE_OK) throw this.lastError();
  }

  exec(sql: string): void {
    this.check(c.sqlite3_exec(this.handle, sql, null, null, null));
  }

  [Symbol.dispose](): void {
    c.sqlite3_close_v2(this.handle);
  }
}

class Statement {
  readonly #database: Database;
  readonly #handle: Pointer<c.sqlite3_stmt>;

  constructor(database: Database, sql: string) {
    using out = alloc(t.pointer(c.types.sqlite3_stmt));
    database.check(c.sqlite3_prepare_v2(database.handle, sql, -1, out, null));
    if (out.value === null) throw new Error('The SQL has no statement');
    this.#database = database;
    this.#handle = out.value;
  }

  /** Runs the statement with these parameters, and gives its rows. */
  run(...parameters: Value[]): Value[][] {
    try {
      for (const [index, value] of parameters.entries()) this.#database.check(this.#bind(index + 1, value));
      const length = c.sqlite3_column_count(this.#handle);
      const rows: Value[][] = [];
      for (;;) {
        const status = c.sqlite3_step(this.#handle);
        if (status === c.SQLITE_DONE) return rows;
        if (status !== c.SQLITE_ROW) throw this.#database.lastError();
        rows.push(Array.from({ length }, (_, index) => this.#column(index)));
      }
    } finally {
      c.sqlite3_reset(this.#handle);
      c.sqlite3_clear_bindings(this.#handle);
    }
  }

  // A string's copy lasts only for the call, so SQLITE_TRANSIENT tells SQLite to make its own.
  #bind(index: number, value: Value): number {
    if (value === null) return c.sqlite3_bind_null(this.#handle, index);
    if (typeof value === 'bigint') return c.sqlite3_bind_int64(this.#handle, index, value);
    if (typeof value === 'number') return c.sqlite3_bind_double(this.#handle, index, value);
    if (typeof value === 'string') return c.sqlite3_bind_text(this.#handle, index, value, -1, c.SQLITE_TRANSIENT);
    return c.sqlite3_bind_blob(this.#handle, index, value, value.length, c.SQLITE_TRANSIENT);
  }

  #column(index: number): Value {
    const size = () => c.sqlite3_column_bytes(this.#handle, index);
    switch (c.sqlite3_column_type(this.#handle, index)) {
      case c.SQLITE_INTEGER:
        return c.sqlite3_column_int64(this.#handle, index);
      case c.SQLITE_FLOAT:
        return c.sqlite3_column_double(this.#handle, index);
      case c.SQLITE_TEXT:
        return c.sqlite3_column_text(this.#handle, index)?.string(size()) ?? '';
      case c.SQLITE_BLOB:
        // The view is of SQLite's memory, which the next step reuses, so it is copied. An empty blob comes as null.
        return c.sqlite3_column_blob(this.#handle, index)?.view(size()).slice() ?? new Uint8Array();
      default:
        return null;
    }
  }

  [Symbol.dispose](): void {
    c.sqlite3_finalize(this.#handle);
  }
}

const [path, ...files] = process.argv.slice(2);
if (path === undefined) throw new Error('Usage: sqlite.ts DATABASE [FILE...]');

using database = new Database(path);
database.exec('CREATE TABLE IF NOT EXISTS files (name TEXT PRIMARY KEY, data BLOB NOT NULL)');

using insert = new Statement(database, 'INSERT OR REPLACE INTO files VALUES (?, ?)');
database.exec('BEGIN');
for (const file of files) insert.run(file, readFileSync(file));
database.exec('COMMIT');

using select = new Statement(database, 'SELECT name, length(data), data FROM files ORDER BY name');
for (const [name, size, data] of select.run()) {
  if (data instanceof Uint8Array) console.log(`${createHash('sha256').update(data).digest('hex')} ${size} ${name}`);
}
