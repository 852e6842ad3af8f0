import type { Chunk } from '../chunk.js';
import { coderFor, type LevelCoder } from '../levelCoder.js';
import { columnOf, markMissing, numbersOf, readWeights } from '../rowWeights.js';
import { type Design, levelCount } from './design.js';
import type { Layout } from './layout.js';

/** A chunk as the sums need it. A row that is left out has weight 0, and harmless numbers elsewhere. */
export interface DesignRows {
  count: number;
  readonly response: Float64Array;
  readonly weights: Float64Array;
  /** For each block, each row's slot. */
  readonly slots: readonly Int32Array[];
  /** For each block, each row's value; none where that is 1. */
  readonly values: readonly (Float64Array | undefined)[];
  readonly dense: readonly Float64Array[];
}

export function designColumnNames({ response, weights, required, variables }: Design): string[] {
  return [
    response.column,
    ...(weights === null ? [] : [weights]),
    ...required,
    ...variables.map(({ column }) => column),
  ];
}

export class RowEncoder {
  private readonly coders: (LevelCoder | undefined)[];
  private readonly responseCoder: LevelCoder | undefined;

  constructor(private readonly design: Design) {
    // The survey saw every level of the rows that are used.
    this.coders = design.variables.map((variable) =>
      variable.type === 'factor' ? coderFor(variable.levels, () => 0) : undefined,
    );
    const { positive } = design.response;
    this.responseCoder = positive === null ? undefined : coderFor([null, positive], () => 0);
  }

  /** `spare` is work space. */
  encode(chunk: Chunk, layout: Layout, rows: DesignRows, spare: Int32Array): void {
    const { terms, required, weights: weightsName } = this.design;
    rows.count = chunk.rows;
    const weights = readWeights(chunk, weightsName, rows.weights);
    for (const name of required) markMissing(columnOf(chunk, name), weights);
    this.readResponse(chunk, rows.response, spare);
    layout.blocks.forEach(({ term, firstSlot }, at) => {
      this.findSlots(chunk, terms[term].variables, firstSlot, rows.slots[at], spare);
      const values = rows.values[at];
      if (values) this.multiply(chunk, terms[term], values);
    });
    layout.denseTerms.forEach((term, at) => this.multiply(chunk, terms[term], rows.dense[at]));

    const cleared = [weights, rows.response, ...rows.dense, ...rows.values.filter((values) => values !== undefined)];
    for (let row = 0; row < chunk.rows; row++) {
      if (!(weights[row] > 0)) for (let at = 0; at < cleared.length; at++) cleared[at][row] = 0;
    }
  }

  private readResponse(chunk: Chunk, into: Float64Array, spare: Int32Array): void {
    const { column } = this.design.response;
    this.responseCoder?.encode(columnOf(chunk, column), spare);
    into.set(this.responseCoder ? spare.subarray(0, chunk.rows) : numbersOf(chunk, column));
  }

  private findSlots(chunk: Chunk, term: readonly number[], firstSlot: number, slots: Int32Array, spare: Int32Array) {
    const { rows } = chunk;
    slots.fill(firstSlot, 0, rows);
    let stride = 1;
    for (const index of term) {
      const [variable, coder] = [this.design.variables[index], this.coders[index]];
      if (!coder) continue;
      coder.encode(columnOf(chunk, variable.column), spare);
      for (let row = 0; row < rows; row++) slots[row] += spare[row] * stride;
      stride *= levelCount(variable);
    }
  }

  private multiply(chunk: Chunk, { variables: term, centre }: Design['terms'][number], into: Float64Array): void {
    const { rows } = chunk;
    into.fill(1, 0, rows);
    for (const index of term) {
      const variable = this.design.variables[index];
      if (variable.type === 'factor') continue;
      const values = numbersOf(chunk, variable.column);
      const { mean } = variable;
      if (variable.type === 'missing')
        for (let row = 0; row < rows; row++) into[row] *= Number.isNaN(values[row]) ? 1 : 0;
      else for (let row = 0; row < rows; row++) into[row] *= Number.isNaN(values[row]) ? mean : values[row];
    }
    if (centre !== 0) for (let row = 0; row < rows; row++) into[row] -= centre;
  }
}
