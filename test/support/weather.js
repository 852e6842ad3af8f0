import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadAirports } from '#src/airports/load.js';
import { listSources } from '#src/files/sources.js';
import { addCounts, noCounts } from '#src/ingest/weather/counts.js';
import { readWeather } from '#src/ingest/weather/read.js';
import { scratch } from './cli.js';

const shipped = await loadAirports();

/** Writes files into a new folder, and gives their paths. */
export function saved(files) {
  const folder = scratch();
  return Object.entries(files).map(([name, content]) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, Array.isArray(content) ? `${content.join('\n')}\n` : content);
    return path;
  });
}

/** All that `readWeather` gives for some paths. */
export async function weatherAt(paths, { airports = shipped, ...options } = {}) {
  const all = { observations: [], lines: [], rejected: [], counts: noCounts(), said: [] };
  const say = (message) => all.said.push(message);
  for await (const batch of readWeather(await listSources(paths), airports, options, { warn: say, note: say })) {
    for (const name of ['observations', 'lines', 'rejected']) for (const item of batch[name]) all[name].push(item);
    addCounts(all.counts, batch.counts);
  }
  return all;
}

export function weatherIn(files, options) {
  return weatherAt(saved(files), options);
}

/** Compares the given fields. `Time` is written in ISO form, and a number may be `[value, tolerance]`. */
export function assertObserved(observation, expected, tolerance = 0.005) {
  for (const [name, wanted] of Object.entries(expected)) {
    const actual = name === 'Time' ? new Date(observation.Time).toISOString().slice(0, 16) : observation[name];
    const [value, within = tolerance] = [wanted].flat();
    if (typeof value !== 'number') assert.equal(actual, value, name);
    else assert.ok(actual !== null && Math.abs(actual - value) <= within, `${name} is ${actual}, not ${value}`);
  }
}
