/**
 * Where each member of a struct or union goes. All is counted in bits. The ABIs settle plain members and bitfields;
 * what packing and alignment do to a bitfield is up to the compiler, and gcc and clang differ.
 */
import type { Target } from './target.js';

/** A member, as far as its place depends on it. */
interface Piece {
  /** The size and alignment of its type. */
  readonly size: number;
  readonly align: number;
  readonly width: number | undefined;
  /** The member's own `aligned`, or 1. */
  readonly stated: number;
  readonly packed: boolean;
  readonly padding: boolean;
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

export class Placer {
  /** The first bit after the members so far, or after the storage unit that Microsoft's rules have reserved. */
  end = 0;
  align = 8;
  /** Under Microsoft's rules, the size of the unit that the last member was a bitfield in, and the bits left in it. */
  private unit = 0;
  private left = 0;
  private readonly target: Target;
  private readonly union: boolean;
  /** From `#pragma pack`, or infinite. */
  private readonly cap: number;

  constructor(target: Target, union: boolean, pack: number | undefined) {
    this.target = target;
    this.union = union;
    this.cap = (pack ?? Infinity) * 8;
  }

  /** The first bit of the next member. */
  place(piece: Piece): number {
    const { width } = piece;
    if (width === undefined) return this.plain(piece);
    const gcc = this.target.compiler === 'gcc';
    if (this.target.microsoftBitfields)
      return gcc ? this.gccMicrosoft(piece, width) : this.clangMicrosoft(piece, width);
    const start = width === 0 ? this.zeroWidth(piece) : gcc ? this.gccBits(piece, width) : this.clangBits(piece, width);
    // Only AAPCS64 lets an unnamed bitfield align the whole, and Apple does not follow it in that.
    if (!piece.padding || this.target.convention === 'aapcs64') this.alignForBits(piece, width);
    return this.take(start, width);
  }

  private get free(): number {
    return this.union ? 0 : this.end;
  }

  private take(start: number, bits: number): number {
    this.end = Math.max(this.end, start + bits);
    return start;
  }

  private require(align: number): void {
    this.align = Math.max(this.align, align);
  }

  /** `packed` drops the type's alignment, the member's own `aligned` raises what is left, and `#pragma pack` caps both. */
  private plain({ size, align, stated, packed }: Piece): number {
    const wanted = Math.min(Math.max(packed ? 8 : align, stated), this.cap);
    this.require(wanted);
    this.unit = this.left = 0;
    return this.take(alignUp(this.free, wanted), size);
  }

  /** A zero width moves to the next boundary of its type, packed or not. */
  private zeroWidth({ align, stated }: Piece): number {
    return alignUp(this.free, Math.max(align, stated));
  }

  private alignForBits(piece: Piece, width: number): void {
    const { align, stated, packed } = piece;
    const wanted = Math.max(packed && width > 0 && this.cap === Infinity ? 8 : align, stated);
    this.require(width === 0 ? wanted : Math.min(wanted, this.cap));
  }

  /** gcc treats a bitfield as a plain integer if it has the width of one and would start on its boundary. */
  private isWhole({ packed }: Piece, width: number, free: number): boolean {
    return width >= 8 && (width & (width - 1)) === 0 && free % width === 0 && !(packed && width > 8);
  }

  /** A bitfield may not touch more units of its type's alignment than its type does. Any packing lifts that rule. */
  private gccBits(piece: Piece, width: number): number {
    const { size, align, stated, packed, padding } = piece;
    const start = alignUp(this.free, Math.min(stated, this.cap));
    if (this.isWhole(piece, width, this.free)) {
      if (!padding || this.target.convention === 'aapcs64') this.require(Math.min(width, this.cap));
      return start;
    }
    const crosses = Math.ceil(((start % align) + width) / align) > Math.floor(size / align);
    return crosses && !packed && this.cap === Infinity ? alignUp(start, align) : start;
  }

  private clangBits({ size, align, stated, packed }: Piece, width: number): number {
    const unit = Math.max(packed ? 1 : align, stated);
    if (this.cap === Infinity && (this.free % unit) + width > size) return alignUp(this.free, unit);
    return stated <= this.cap ? alignUp(this.free, stated) : this.free;
  }

  /** The next bits of the current unit, if the bitfield belongs there. */
  private share(size: number, width: number): number | undefined {
    if (width === 0 || size !== this.unit || width > this.left) return undefined;
    this.left -= width;
    return this.end - this.left - width;
  }

  private open(start: number, size: number, width: number): number {
    this.unit = width === 0 || this.union ? 0 : size;
    this.left = width === 0 ? 0 : size - width;
    return this.take(start, width === 0 ? 0 : size);
  }

  /** A zero width counts only after a bitfield. */
  private gccMicrosoft(piece: Piece, width: number): number {
    const { size, align, stated, packed } = piece;
    const next = this.union ? 0 : this.end - this.left;
    const own = Math.min(Math.max(stated, this.isWhole(piece, width, next) ? width : 1), this.cap);
    if (width === 0 ? this.unit > 0 : !packed) this.require(Math.min(Math.max(align, own), this.cap));
    if (this.union) return this.take(0, width);
    const shared = this.share(size, width);
    if (shared !== undefined) return shared;
    const start = next % own === 0 ? this.end : alignUp(this.end, own);
    const continues = size === this.unit || (width === 0 && this.unit === 0);
    return this.open(continues || packed ? start : alignUp(start, Math.min(align, this.cap)), size, width);
  }

  /** clang aligns a unit to its size even if it is `packed`, and in a union not at all. */
  private clangMicrosoft({ size, stated }: Piece, width: number): number {
    if (this.union) return this.take(0, width === 0 ? 8 : size);
    const wanted = Math.max(width === 0 && this.unit === 0 ? 1 : size, stated);
    const align = width === 0 ? wanted : Math.min(wanted, this.cap);
    this.require(align);
    const free = width === 0 && size === this.unit ? this.end - this.left : this.end;
    return this.share(size, width) ?? this.open(alignUp(free, align), size, width);
  }
}
