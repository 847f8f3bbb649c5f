/**
 * An object that has a `Pointer` under this key can be passed wherever that pointer can.
 *
 * @example
 * class Database {
 *   constructor(readonly handle: Pointer<Opaque<'sqlite3'>>) {}
 *   get [asPointer]() { return this.handle; }
 * }
 */
export const asPointer: unique symbol = Symbol('asPointer');
