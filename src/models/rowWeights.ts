import { InputError } from '../system/errors.js';
import type { Chunk, Column } from './chunk.js';

export function columnOf(chunk: Chunk, name: string): Column {
  const column = chunk.columns.get(name);
  if (!column) throw new InputError(`The data has no column ${name}.`);
  return column;
}

export function numbersOf(chunk: Chunk, name: string): Float64Array {
  const column = columnOf(chunk, name);
  if (column.kind === 'number') return column.values;
  const parsed = column.levels.map((level) => (level.trim() === '' ? NaN : Number(level)));
  return Float64Array.from(column.codes, (code) => {
    if (code < 0) return NaN;
    if (!Number.isNaN(parsed[code])) return parsed[code];
    const advice = 'If that marks a missing value, name it with --na.';
    throw new InputError(`${name} must hold numbers, but has ${JSON.stringify(column.levels[code])}.\n${advice}`);
  });
}

/** Sets the weight of each row that lacks a value to NaN, and returns how many lack one. */
export function markMissing(column: Column, weights: Float64Array): number {
  let missing = 0;
  if (column.kind === 'number') {
    const { values } = column;
    for (let row = 0; row < values.length; row++) {
      if (!Number.isNaN(values[row])) continue;
      weights[row] = NaN;
      missing++;
    }
  } else {
    const { codes } = column;
    for (let row = 0; row < codes.length; row++) {
      if (codes[row] >= 0) continue;
      weights[row] = NaN;
      missing++;
    }
  }
  return missing;
}

/** Fills `into` with the rows' weights: those in the column, or 1. */
export function readWeights(chunk: Chunk, name: string | null, into: Float64Array): Float64Array {
  const weights = into.subarray(0, chunk.rows);
  if (name === null) return weights.fill(1);
  weights.set(numbersOf(chunk, name));
  const wrong = weights.find((weight) => weight < 0 || weight === Infinity);
  if (wrong !== undefined) throw new InputError(`Weights must be finite and zero or more, but ${name} has ${wrong}.`);
  return weights;
}
