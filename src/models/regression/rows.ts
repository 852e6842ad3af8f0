import { closeSync, openSync, readvSync, rmSync, writevSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../system/errors.js';
import type { Chunk } from '../chunk.js';
import { coderFor, LevelCoder } from '../levelCoder.js';
import type { Shard } from '../passes.js';
import { columnOf, markMissing, numbersOf, readWeights } from '../rowWeights.js';
import { type Design, levelCount } from './design.js';
import type { Loops } from './heap.js';
import type { Layout } from './layout.js';

/** A chunk as the sums need it. A row that is left out has weight 0, and harmless numbers elsewhere. */
export interface DesignRows {
  /** Those of the heap that holds these arrays. */
  readonly loops: Loops;
  count: number;
  readonly response: Float64Array;
  readonly weights: Float64Array;
  /** For each block, each row's slot. */
  readonly slots: readonly Uint16Array[];
  /** For each block, each row's value; none where that is 1. */
  readonly values: readonly (Float64Array | undefined)[];
  /** The first is all ones, and stays so. */
  readonly dense: readonly Float64Array[];
}

function addLevels(levels: Int32Array, stride: number, slots: Uint16Array, rows: number): void {
  for (let row = 0; row < rows; row++) slots[row] += levels[row] * stride;
}

function timesNumbers(values: Float64Array, mean: number, less: number, into: Float64Array): void {
  for (let row = 0; row < values.length; row++) {
    into[row] = into[row] * (Number.isNaN(values[row]) ? mean : values[row]) - less;
  }
}

function clearUnused({ count, weights, response, values, dense }: DesignRows): void {
  const cleared = [weights, response, ...dense.slice(1), ...values.filter((column) => column !== undefined)];
  for (let row = 0; row < count; row++) {
    if (!(weights[row] > 0)) for (let at = 0; at < cleared.length; at++) cleared[at][row] = 0;
  }
}

let files = 0;

/**
 * Reads a shard's chunks as design rows. Finding each row's slots costs more than all its sums, so the first pass
 * writes them to disk, two bytes each, and later passes read only the columns of numbers.
 */
export class RowReader {
  private readonly coders: (LevelCoder | undefined)[];
  private readonly responseCoder: LevelCoder | undefined;
  private readonly factorNames: string[];
  private readonly otherNames: string[];
  private readonly path: string;
  private readonly file: number;
  /** Where the slots of each chunk start in the file. */
  private readonly offsets = new Map<number, number>();
  private fileBytes = 0;
  private levels = new Int32Array(0);

  constructor(
    private readonly shard: Shard,
    private readonly design: Design,
  ) {
    const { variables, response, weights, required } = design;
    // The survey saw every level of the rows that are used.
    this.coders = variables.map((variable) =>
      variable.type === 'factor' ? coderFor(variable.levels, () => 0) : undefined,
    );
    this.responseCoder =
      response.positive === null ? undefined : new LevelCoder((value) => Number(`${value}` === response.positive));
    const namesOf = (factors: boolean) =>
      variables.filter(({ type }) => (type === 'factor') === factors).map(({ column }) => column);
    this.factorNames = namesOf(true);
    this.otherNames = [response.column, ...(weights === null ? [] : [weights]), ...required, ...namesOf(false)];
    this.path = join(shard.scratch, `slots-${files++}`);
    this.file = openSync(this.path, 'w+');
  }

  read(index: number, layout: Layout, rows: DesignRows): void {
    const { terms, required, weights: weightsName, response } = this.design;
    const known = this.offsets.has(index);
    const chunk = this.shard.chunk(index, known ? this.otherNames : [...this.otherNames, ...this.factorNames]);
    if (this.levels.length < chunk.rows) this.levels = new Int32Array(chunk.rows);
    rows.count = chunk.rows;
    if (chunk.rows === 0) return;

    const weights = readWeights(chunk, weightsName, rows.weights);
    for (const name of required) markMissing(columnOf(chunk, name), weights);
    this.responseCoder?.encode(columnOf(chunk, response.column), this.levels);
    rows.response.set(this.responseCoder ? this.levels.subarray(0, chunk.rows) : numbersOf(chunk, response.column));

    layout.blocks.forEach(({ term, firstSlot }, at) => {
      if (!known) this.findSlots(chunk, terms[term].variables, rows.slots[at].fill(firstSlot));
      const values = rows.values[at];
      if (values) this.multiply(chunk, terms[term], values, rows.loops);
    });
    layout.denseTerms.forEach((term, at) => at > 0 && this.multiply(chunk, terms[term], rows.dense[at], rows.loops));
    if (layout.blocks.length > 0) this.keepSlots(index, known, rows);
    clearUnused(rows);
  }

  close(): void {
    closeSync(this.file);
    rmSync(this.path, { force: true });
  }

  private keepSlots(index: number, known: boolean, { slots, count }: DesignRows): void {
    const arrays = slots.map((array) => array.subarray(0, count));
    const bytes = 2 * count * arrays.length;
    if ((known ? readvSync : writevSync)(this.file, arrays, this.offsets.get(index) ?? this.fileBytes) !== bytes) {
      throw new Failure(`${this.path} was cut short. Is its disk full?`);
    }
    if (known) return;
    this.offsets.set(index, this.fileBytes);
    this.fileBytes += bytes;
  }

  private findSlots(chunk: Chunk, term: readonly number[], slots: Uint16Array): void {
    let stride = 1;
    for (const index of term) {
      const [variable, coder] = [this.design.variables[index], this.coders[index]];
      if (!coder) continue;
      coder.encode(columnOf(chunk, variable.column), this.levels);
      addLevels(this.levels, stride, slots, chunk.rows);
      stride *= levelCount(variable);
    }
  }

  private multiply(
    chunk: Chunk,
    { variables: term, centre }: Design['terms'][number],
    into: Float64Array,
    loops: Loops,
  ): void {
    const numbers = term.map((index) => this.design.variables[index]).filter((variable) => variable.type !== 'factor');
    const pairs = Math.ceil(chunk.rows / 2);
    numbers.forEach(({ type, column, mean }, at) => {
      const less = at === numbers.length - 1 ? centre : 0;
      if (at > 0) return timesNumbers(numbersOf(chunk, column), mean, less, into);
      into.set(numbersOf(chunk, column));
      if (type === 'missing') loops.fillIn(into.byteOffset, 1, 0, 0, pairs);
      else loops.fillIn(into.byteOffset, mean - less, 1, less, pairs);
    });
  }
}
