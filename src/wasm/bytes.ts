/** A growing run of bytes, written in the forms of WebAssembly's binary format. */

const scratch = new DataView(new ArrayBuffer(8));

export class Bytes {
  length = 0;
  private buffer = new Uint8Array(64);

  private makeRoom(more: number): void {
    const grown = new Uint8Array(Math.max(this.buffer.length * 4, this.length + more));
    grown.set(this.buffer);
    this.buffer = grown;
  }

  byte(value: number): this {
    if (this.length === this.buffer.length) this.makeRoom(1);
    this.buffer[this.length++] = value;
    return this;
  }

  append(bytes: Uint8Array): this {
    if (this.length + bytes.length > this.buffer.length) this.makeRoom(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** The low 32 bits, in LEB128. */
  unsigned(value: number): this {
    let rest = value >>> 0;
    for (; rest > 0x7f; rest >>>= 7) this.byte(rest | 0x80);
    return this.byte(rest);
  }

  /** The low 32 bits, in signed LEB128. */
  signed(value: number): this {
    let rest = value | 0;
    for (; rest < -64 || rest > 63; rest >>= 7) this.byte(rest | 0x80);
    return this.byte(rest & 0x7f);
  }

  /** The low 64 bits, in signed LEB128. */
  signed64(value: bigint): this {
    let rest = BigInt.asIntN(64, value);
    for (; rest < -0x8000_0000n || rest > 0x7fff_ffffn; rest >>= 7n) this.byte(Number(rest & 0x7fn) | 0x80);
    return this.signed(Number(rest));
  }

  float32(value: number): this {
    scratch.setFloat32(0, value, true);
    return this.append(new Uint8Array(scratch.buffer, 0, 4));
  }

  float64(value: number): this {
    scratch.setFloat64(0, value, true);
    return this.append(new Uint8Array(scratch.buffer));
  }

  /** Its length, and then itself. */
  sized(bytes: Uint8Array): this {
    return this.unsigned(bytes.length).append(bytes);
  }

  name(text: string): this {
    return this.sized(Buffer.from(text));
  }

  /** Their count, and then each. */
  vector<T>(items: readonly T[], write: (item: T) => void): this {
    this.unsigned(items.length);
    for (const item of items) write(item);
    return this;
  }

  /** What is written so far, not copied. */
  view(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }
}
