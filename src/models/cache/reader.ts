import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../system/errors.js';
import type { Column } from '../chunk.js';
import { decodeCodes, decodeNumbers } from './blocks.js';
import { BLOCKS_FILE, CACHE_VERSION, type CacheDescription, CHUNK_ROWS } from './layout.js';

/** Reads single blocks of a cache. Each column has one array, which its next read overwrites. */
export class CacheReader {
  private readonly file: number;
  private readonly indexOfName: Map<string, number>;
  private readonly arrays: ArrayBuffer[] = [];
  private bytes = new Uint8Array(0);

  constructor(readonly cache: CacheDescription) {
    if (cache.version !== CACHE_VERSION) {
      throw new Failure(`${cache.folder} is a cache of version ${cache.version}; this build reads ${CACHE_VERSION}.`);
    }
    this.file = openSync(join(cache.folder, BLOCKS_FILE), 'r');
    this.indexOfName = new Map(cache.columns.map(({ name }, index) => [name, index]));
  }

  rowsOf(chunk: number): number {
    return Math.min(CHUNK_ROWS, this.cache.rows - chunk * CHUNK_ROWS);
  }

  column(chunk: number, name: string): Column {
    const index = this.indexOfName.get(name);
    if (index === undefined) throw new Error(`The cache has no column ${name}.`);
    if (this.cache.columns[index].kind === 'number') return { kind: 'number', values: this.numbers(chunk, index) };
    const codes = new Int32Array(this.array(index), 0, this.rowsOf(chunk));
    const levels = decodeCodes(this.block(chunk, index), codes) ?? this.cache.dictionaries[index];
    return { kind: 'factor', codes, levels };
  }

  rowNumbers(chunk: number): Float64Array {
    const index = this.cache.columns.length;
    if (this.cache.numbered) return this.numbers(chunk, index);
    const numbers = new Float64Array(this.array(index), 0, this.rowsOf(chunk));
    for (let row = 0; row < numbers.length; row++) numbers[row] = chunk * CHUNK_ROWS + row;
    return numbers;
  }

  close(): void {
    closeSync(this.file);
  }

  private numbers(chunk: number, index: number): Float64Array {
    const values = new Float64Array(this.array(index), 0, this.rowsOf(chunk));
    decodeNumbers(this.block(chunk, index), values);
    return values;
  }

  private array(index: number): ArrayBuffer {
    return (this.arrays[index] ??= new ArrayBuffer(8 * Math.min(CHUNK_ROWS, this.cache.rows)));
  }

  private block(chunk: number, index: number): Uint8Array<ArrayBuffer> {
    const { offsets, columns, numbered, folder } = this.cache;
    const at = chunk * (columns.length + Number(numbered)) + index;
    const length = offsets[at + 1] - offsets[at];
    if (this.bytes.length < length) this.bytes = new Uint8Array(length);
    if (readSync(this.file, this.bytes, 0, length, offsets[at]) !== length) {
      throw new Failure(`The cache in ${folder} was cut short while in use.`);
    }
    return this.bytes.subarray(0, length);
  }
}
