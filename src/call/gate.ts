/**
 * How many callbacks are alive on this thread. While any is, only leaves take the fast path. Node 20 and 22 abort if a
 * fast call enters JavaScript. Node 24 allows it, but then goes on in a caller whose code a collection has invalidated.
 *
 * One copy of Ferrule may call a function that another gave a callback to, so all copies, of every version, share it.
 */
const KEY = Symbol.for('ferrule.liveCallbacks');

if (!(KEY in process)) Object.defineProperty(process, KEY, { value: new Int32Array(new ArrayBuffer(4)) });

export const gate: Int32Array & { 0: number } = Reflect.get(process, KEY);
