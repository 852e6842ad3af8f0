import type { Column, FactorColumn, NumberColumn } from '../chunk.js';
import { encodeCodes, encodeNumbers } from './blocks.js';
import { CHUNK_ROWS } from './layout.js';

/** Past this, as with a column of ids, each chunk keeps its own dictionary, so that memory stays flat. */
const MAX_SHARED_LEVELS = 32_768;

/** Gathers one column until a chunk is full. */
export interface Stage {
  readonly sharedLevels: readonly string[];
  put(column: Column, from: number, to: number, at: number): void;
  encode(rows: number): Uint8Array;
}

export class NumberStage implements Stage {
  readonly sharedLevels = [];
  private readonly values = new Float64Array(CHUNK_ROWS);

  put(column: NumberColumn, from: number, to: number, at: number): void {
    this.values.set(column.values.subarray(from, to), at);
  }

  encode(rows: number): Uint8Array {
    return encodeNumbers(this.values.subarray(0, rows));
  }
}

export class FactorStage implements Stage {
  readonly sharedLevels: string[] = [];
  private levels = this.sharedLevels;
  private readonly codeOfLevel = new Map<string, number>();
  private readonly codes = new Int32Array(CHUNK_ROWS);

  put({ codes, levels }: FactorColumn, from: number, to: number, at: number): void {
    const recoded = new Int32Array(levels.length).fill(-1);
    for (let row = from; row < to; row++) {
      const code = codes[row];
      if (code >= 0 && recoded[code] < 0) recoded[code] = this.intern(levels[code]);
      this.codes[at++] = code < 0 ? -1 : recoded[code];
    }
  }

  encode(rows: number): Uint8Array {
    const shared = this.levels === this.sharedLevels;
    const block = encodeCodes(this.codes.subarray(0, rows), this.levels.length, shared ? undefined : this.levels);
    if (!shared || this.levels.length > MAX_SHARED_LEVELS) {
      this.levels = [];
      this.codeOfLevel.clear();
    }
    return block;
  }

  private intern(level: string): number {
    let code = this.codeOfLevel.get(level);
    if (code === undefined) this.codeOfLevel.set(level, (code = this.levels.push(level) - 1));
    return code;
  }
}
