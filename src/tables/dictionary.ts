import type { FactorColumn } from '../models/chunk.js';

const EMPTY = -1;

/** Numbers the distinct byte strings that it is shown, and makes a JavaScript string only for each new one. */
export class Dictionary {
  private readonly levels: string[] = [];
  private readonly codeOfLevel = new Map<string, number>();
  /** Open addressing. A slot holds an entry's number. */
  private slots = new Int32Array(256).fill(EMPTY);
  /** Four numbers an entry: hash, start in `arena`, length, code. */
  private entries = new Int32Array(4 * 64);
  private entryCount = 0;
  private arena = Buffer.allocUnsafe(1024);
  private arenaEnd = 0;

  /** `levelOf` gives the level of the bytes that are being coded, or null for missing. Without it they are UTF-8. */
  constructor(private readonly levelOf?: () => string | null) {}

  /** The code of the text in `bytes` from `start` up to `end`. */
  code(bytes: Uint8Array, start: number, end: number): number {
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash ^= hash >>> 15;
    const { slots, entries, arena } = this;
    const mask = slots.length - 1;
    const length = end - start;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === EMPTY) return this.add(slot, hash, bytes, start, end);
      const entry = 4 * slots[slot];
      if (entries[entry] !== hash || entries[entry + 2] !== length) continue;
      const stored = entries[entry + 1];
      let same = 0;
      while (same < length && arena[stored + same] === bytes[start + same]) same++;
      if (same === length) return entries[entry + 3];
    }
  }

  /** The same for text that is a string already. */
  codeOfText(text: string): number {
    return this.codeOfLevel.get(text) ?? this.codeOf(this.levelOf ? this.levelOf() : text);
  }

  column(codes: Int32Array): FactorColumn {
    return { kind: 'factor', codes, levels: this.levels };
  }

  private codeOf(level: string | null): number {
    if (level === null) return -1;
    let code = this.codeOfLevel.get(level);
    if (code === undefined) this.codeOfLevel.set(level, (code = this.levels.push(level) - 1));
    return code;
  }

  private add(slot: number, hash: number, bytes: Uint8Array, start: number, end: number): number {
    const stored = this.arenaEnd;
    this.arenaEnd += end - start;
    if (this.arenaEnd > this.arena.length) this.arena = Buffer.concat([this.arena], 2 * this.arenaEnd);
    for (let at = start; at < end; at++) this.arena[stored + at - start] = bytes[at];
    const code = this.codeOf(this.levelOf ? this.levelOf() : this.arena.toString('utf8', stored, this.arenaEnd));

    const entry = 4 * this.entryCount;
    this.entries[entry] = hash;
    this.entries[entry + 1] = stored;
    this.entries[entry + 2] = end - start;
    this.entries[entry + 3] = code;
    this.slots[slot] = this.entryCount++;
    if (4 * this.entryCount === this.entries.length) this.grow();
    return code;
  }

  private grow(): void {
    const entries = new Int32Array(2 * this.entries.length);
    entries.set(this.entries);
    const slots = new Int32Array(2 * this.slots.length).fill(EMPTY);
    for (let entry = 0; entry < this.entryCount; entry++) {
      let slot = entries[4 * entry] & (slots.length - 1);
      while (slots[slot] !== EMPTY) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = entry;
    }
    this.entries = entries;
    this.slots = slots;
  }
}
