import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { fitModel } from '#src/models/fit.js';
import { localDataset } from '#src/models/local/dataset.js';
import { tableOf } from './chunks.js';

export const fixture = (name) => new URL(`../models/fixtures/${name}`, import.meta.url);

/** A CSV file without quotes, as `{ name: values }`. */
export function readPlainCsv(url) {
  const bytes = readFileSync(url);
  const text = String(url.pathname.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  const [names, ...rows] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const valueOf = (cell) => (cell === 'NA' || cell === '' ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  return Object.fromEntries(names.map((name, at) => [name, rows.map((row) => valueOf(row[at]))]));
}

export function keepRows(data, keep) {
  return Object.fromEntries(Object.entries(data).map(([name, cells]) => [name, cells.filter((_, row) => keep(row))]));
}

export async function withDataset(data, use, { threads, chunkRows } = {}) {
  const dataset = await localDataset(tableOf(data, chunkRows), { threads });
  return use(dataset).finally(() => dataset.close());
}

export function fitData(data, options, how) {
  return withDataset(data, (dataset) => fitModel(dataset, options), how);
}

/** The tolerance is relative. Null equals only null. */
export function assertClose(actual, expected, tolerance, what = 'value') {
  if (expected === null || actual === null) return assert.equal(actual, expected, what);
  assert.ok(Math.abs(actual - expected) <= tolerance * Math.abs(expected), `${what}: ${actual} is not ${expected}`);
}
