import { InputError } from '../system/errors.js';
import { LIMITS } from './limits.js';
import type { Rows } from './rows.js';

const LONGEST_CACHED = 256;

/** Works out what a column's text means once for each distinct cell, and finds it again by the cell's bytes. */
export class CellCache<T> {
  /** Open addressing. A slot holds an index into `values`, plus one. */
  private slots = new Int32Array(256);
  private readonly values: T[] = [];
  private readonly hashes: number[] = [];
  private readonly offsets: number[] = [0];
  private pool = new Uint8Array(1024);

  constructor(
    private readonly column: number,
    private readonly name: string,
    private readonly meaningOf: (text: string) => T,
  ) {}

  get(rows: Rows): T {
    const { column, slots, pool, offsets } = this;
    const { bytes } = rows;
    const present = column >= 0 && column < rows.count;
    const start = present ? rows.starts[column] : 0;
    const length = present ? rows.ends[column] - start : 0;
    if (length > LONGEST_CACHED) return this.meaningOf(rows.text(column));
    let hash = length;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ bytes[start + i], 0x01000193);
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    const mask = slots.length - 1;
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const index = slots[slot] - 1;
      const at = offsets[index];
      if (offsets[index + 1] - at !== length) continue;
      let same = 0;
      while (same < length && pool[at + same] === bytes[start + same]) same++;
      if (same === length) return this.values[index];
    }
    return this.add(rows, bytes.subarray(start, start + length), hash);
  }

  private add(rows: Rows, cell: Uint8Array, hash: number): T {
    const index = this.values.length;
    if (index === LIMITS.distinctValues) {
      throw new InputError(
        `${rows.file} has more than ${LIMITS.distinctValues} distinct values of ${this.name} by line ${rows.line}.\n` +
          `If that column holds something else, name the right one with --column ${this.name}=NAME.`,
      );
    }
    const at = this.offsets[index];
    if (at + cell.length > this.pool.length) {
      const larger = new Uint8Array(this.pool.length * 2);
      larger.set(this.pool);
      this.pool = larger;
    }
    this.values.push(this.meaningOf(rows.text(this.column)));
    this.pool.set(cell, at);
    this.offsets.push(at + cell.length);
    this.hashes.push(hash);
    if (index * 3 < this.slots.length) this.place(index);
    else {
      this.slots = new Int32Array(this.slots.length * 2);
      for (let i = 0; i <= index; i++) this.place(i);
    }
    return this.values[index];
  }

  private place(index: number): void {
    const mask = this.slots.length - 1;
    let slot = this.hashes[index] & mask;
    while (this.slots[slot] !== 0) slot = (slot + 1) & mask;
    this.slots[slot] = index + 1;
  }
}
