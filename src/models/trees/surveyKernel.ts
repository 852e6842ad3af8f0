import { z } from 'zod';
import type { Column } from '../chunk.js';
import type { Kernel, Shard } from '../passes.js';
import { hashOf, saltOf, uniformOf } from './sampling.js';
import { mergeSketches, type Sketch, sketchOf } from './sketch.js';
import { isUsable, readTarget, targetColumns, targetSchema } from './target.js';

/** A factor with more levels than this is an identifier. The count stops there, which bounds the answer. */
export const TOO_MANY_LEVELS = 50_000;

const setupSchema = z.object({
  target: targetSchema,
  factors: z.array(z.string()),
  numbers: z.array(z.string()),
  /** The share of the rows that go into the sketches. */
  sampleShare: z.number(),
});
type SurveySetup = z.infer<typeof setupSchema>;

export type LevelCounts = { readonly levels: readonly string[]; readonly counts: readonly number[] };

/** It describes the usable rows: those with a response and a weight above 0. */
export type Survey = {
  readonly counts: { rows: number; sampled: number; missing: number; zeroWeight: number; notZeroOrOne: number };
  /** The least and the greatest of each. */
  readonly ranges: { response: number[]; weight: number[]; rowNumber: number[] };
  readonly factors: readonly LevelCounts[];
  readonly numbers: readonly Sketch[];
};

function widen(range: number[], value: number): void {
  if (value < range[0]) range[0] = value;
  if (value > range[1]) range[1] = value;
}

function countLevels(into: Map<string, number>, column: Column, rows: Int32Array): void {
  if (into.size > TOO_MANY_LEVELS) return;
  const add = (level: string, count: number) => into.set(level, (into.get(level) ?? 0) + count);
  if (column.kind === 'factor') {
    const counts = new Int32Array(column.levels.length + 1);
    for (let at = 0; at < rows.length; at++) counts[column.codes[rows[at]] + 1]++;
    column.levels.forEach((level, code) => counts[code + 1] > 0 && add(level, counts[code + 1]));
    return;
  }
  const counts = new Map<number, { count: number }>();
  for (let at = 0; at < rows.length; at++) {
    const value = column.values[rows[at]];
    const seen = counts.get(value);
    if (seen) seen.count++;
    else counts.set(value, { count: 1 });
  }
  counts.delete(NaN);
  for (const [value, { count }] of counts) add(String(value), count);
}

function listed(counts: Map<string, number>): LevelCounts {
  const kept = TOO_MANY_LEVELS + 1;
  return { levels: [...counts.keys()].slice(0, kept), counts: [...counts.values()].slice(0, kept) };
}

function mergeLevels(a: LevelCounts, b: LevelCounts): LevelCounts {
  const counts = new Map(a.levels.map((level, index) => [level, a.counts[index]]));
  b.levels.forEach((level, index) => counts.set(level, (counts.get(level) ?? 0) + b.counts[index]));
  return listed(counts);
}

/** One column at a time, so that only one column's sample is in memory. */
function sketchColumn(shard: Shard, name: string, sampled: readonly Int32Array[]): Sketch {
  const sample = new Float64Array(sampled.reduce((sum, rows) => sum + rows.length, 0));
  let size = 0;
  sampled.forEach((rows, index) => {
    const column = rows.length > 0 ? shard.chunk(index, [name]).columns.get(name) : undefined;
    if (column?.kind !== 'number') return;
    for (let at = 0; at < rows.length; at++) {
      const value = column.values[rows[at]];
      // Adding 0 turns -0 into 0, whose bits differ.
      if (Number.isFinite(value)) sample[size++] = value + 0;
    }
  });
  return sketchOf(sample.subarray(0, size));
}

function survey(shard: Shard, { target, factors, numbers, sampleShare }: SurveySetup): Survey {
  const counts = { rows: 0, sampled: 0, missing: 0, zeroWeight: 0, notZeroOrOne: 0 };
  const noRange = () => [Number.MAX_VALUE, -Number.MAX_VALUE];
  const ranges = { response: noRange(), weight: noRange(), rowNumber: noRange() };
  const levels = factors.map(() => new Map<string, number>());
  const sampled: Int32Array[] = [];
  const salt = saltOf(0, 'sketch');

  for (let index = 0; index < shard.chunkCount; index++) {
    const rowNumbers = shard.rowNumbers(index).slice();
    const chunk = shard.chunk(index, [...new Set([...targetColumns(target), ...factors])]);
    const { responses, weights } = readTarget(chunk, target);
    const usable = new Int32Array(chunk.rows);
    const sample: number[] = [];
    let size = 0;
    for (let row = 0; row < chunk.rows; row++) {
      const response = responses[row];
      if (!isUsable(response, weights[row])) {
        counts[Number.isNaN(response + weights[row]) ? 'missing' : 'zeroWeight']++;
        continue;
      }
      usable[size++] = row;
      if (response !== 0 && response !== 1) counts.notZeroOrOne++;
      widen(ranges.response, response);
      widen(ranges.weight, weights[row]);
      widen(ranges.rowNumber, rowNumbers[row]);
      if (uniformOf(hashOf(rowNumbers[row], salt)) < sampleShare) sample.push(row);
    }
    counts.rows += size;
    counts.sampled += sample.length;
    sampled.push(Int32Array.from(sample));
    factors.forEach((name, factor) => countLevels(levels[factor], chunk.columns.get(name)!, usable.subarray(0, size)));
  }
  const sketches = numbers.map((name) => sketchColumn(shard, name, sampled));
  return { counts, ranges, factors: levels.map(listed), numbers: sketches };
}

/** The first look at a table: what the response is like, and all that is needed to choose the bins. */
export const treeSurveyKernel: Kernel<SurveySetup, null, Survey> = {
  name: 'treeSurvey',
  open: (shard, setup) => ({ answer: () => survey(shard, setupSchema.parse(setup)) }),
  merge({ counts, ranges, factors, numbers }, other) {
    for (const name of Object.keys(counts) as (keyof typeof counts)[]) counts[name] += other.counts[name];
    for (const name of Object.keys(ranges) as (keyof typeof ranges)[]) {
      const [least, greatest] = other.ranges[name];
      ranges[name] = [Math.min(ranges[name][0], least), Math.max(ranges[name][1], greatest)];
    }
    return {
      counts,
      ranges,
      factors: factors.map((levels, index) => mergeLevels(levels, other.factors[index])),
      numbers: numbers.map((sketch, index) => mergeSketches(sketch, other.numbers[index])),
    };
  },
};
