// Peak memory of summary, fit and predict on a year of flights, and on ten times as many rows.
// Usage: node bench/toolkit-memory.js [--data FOLDER] [--times 1,10] [--parquet]
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const LIMIT_BYTES = 1e9;
const MAIN = fileURLToPath(new URL('../dist/src/cli/main.js', import.meta.url));
const FORMULA = 'ArrDelay ~ F(Month) + F(DayOfWeek) + UniqueCarrier + Origin + Dest + Distance';
const LOGIT = 'Cancelled ~ F(Month) + F(DayOfWeek) + UniqueCarrier + Origin + Dest + Distance';

const { values: flags } = parseArgs({
  options: {
    data: { type: 'string', default: fileURLToPath(new URL('../../shared/data/bts-1995', import.meta.url)) },
    times: { type: 'string', default: '1,10' },
    parquet: { type: 'boolean', default: false },
  },
});
if (!existsSync(flags.data)) {
  console.log(`Skipped: ${flags.data} does not exist. Name a folder of flights in the Data Expo layout with --data.`);
  process.exit(0);
}

const folder = mkdtempSync(join(tmpdir(), 'groundstop-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const at = (name) => join(folder, name);

/** Runs a command, and gives its result with the most memory that its process held, all threads included. */
function measure(args) {
  const report = `import { writeFileSync } from 'node:fs';
    process.on('exit', () => writeFileSync(${JSON.stringify(at('usage'))}, JSON.stringify(process.resourceUsage())));`;
  const hook = `data:text/javascript,${encodeURIComponent(report)}`;
  const run = spawnSync(process.execPath, ['--import', hook, MAIN, ...args, '--json'], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (run.status !== 0) throw new Error(`groundstop ${args.join(' ')} failed:\n${run.stderr}`);
  const usage = JSON.parse(readFileSync(at('usage'), 'utf8'));
  const { rows } = JSON.parse(run.stdout);
  return { rows, peakBytes: usage.maxRSS * 1024, cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6 };
}

function copies(source, times) {
  const target = at(`times-${times}`);
  mkdirSync(target);
  for (let copy = 0; copy < times; copy++) {
    for (const name of readdirSync(source)) copyFileSync(join(source, name), join(target, `${copy}-${name}`));
  }
  return target;
}

let source = flags.data;
if (flags.parquet) {
  source = at('parquet');
  measure(['transform', '--data', flags.data, '--out', join(source, 'flights.parquet')]);
}

const WORK = {
  summary: ['summary'],
  'fit linear': ['fit', '--model', 'linear', '--formula', FORMULA, '--save', at('model.json')],
  'fit logit': ['fit', '--formula', LOGIT],
  predict: ['predict', '--model', at('model.json'), '--out', at('predicted.csv')],
};

console.log('| command | rows | peak memory | CPU time |\n|---|--:|--:|--:|');
for (const times of flags.times.split(',').map(Number)) {
  const data = times === 1 ? source : copies(source, times);
  for (const [name, args] of Object.entries(WORK)) {
    const { rows, peakBytes, cpuSeconds } = measure([...args, '--data', data]);
    const memory = `${Math.round(peakBytes / 1e6)} MB${peakBytes < LIMIT_BYTES ? '' : ', over the limit'}`;
    console.log(`| ${name} | ${rows.toLocaleString('en-US')} | ${memory} | ${cpuSeconds.toFixed(1)} s |`);
    if (peakBytes >= LIMIT_BYTES) process.exitCode = 1;
  }
  rmSync(at('predicted.csv'));
}
