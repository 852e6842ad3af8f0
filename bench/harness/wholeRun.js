import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inputFlags } from './flights.js';
import { groundstop, measure } from './measure.js';
import { scratchFolder } from './places.js';

function bytesIn(folder) {
  const entries = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
}

/** `groundstop run` from nothing, as a contender. With basic features, its last log stays in `dataDir`, for restarts. */
export function wholeRun(data, features) {
  return {
    name: `run, ${features}, ${data.id}`,
    async run() {
      const out = scratchFolder(`run-${features}-${data.id}`);
      const sample = await measure(groundstop('run', ...inputFlags(data), '--features', features, '--out', out));
      const { flights, batch } = sample.answer;
      const dataDir = join(out, 'data');
      const answer = { flights: flights.read, trainRows: batch.trainRows, testRows: batch.testRows, AUC: batch.auc };
      const sizes = { logBytes: bytesIn(dataDir), diskBytes: bytesIn(out) };
      rmSync(features === 'basic' ? join(out, 'scored.csv') : out, { recursive: true });
      return { ...sample, ...sizes, answer, dataDir };
    },
  };
}
