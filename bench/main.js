// Measures groundstop beside its peers, and prints a Markdown table. docs/performance.md has the method of each row.
import { rmSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { fromRoot, SCRATCH, Skip } from './harness/places.js';
import { printHead, printRow } from './harness/table.js';

/** Each name stands for a function of a file in work/. */
const BENCHMARKS = {
  help: ['help', 'help'],
  'spark-nyc': ['pipeline', 'onNyc'],
  'spark-bts': ['pipeline', 'onBts'],
  floor: ['floor', 'withBasicFeatures'],
  'floor-live': ['floor', 'withLiveFeatures'],
  streams: ['enrich', 'besideStreams'],
  latency: ['latency', 'latency'],
  glum: ['logit', 'besideGlum'],
  mllib: ['logit', 'besideMllib'],
  r: ['logit', 'besideR'],
  river: ['online', 'besideRiver'],
  vw: ['online', 'besideVowpalWabbit'],
  lightgbm: ['boost', 'besideLightgbm'],
  toolkit: ['toolkit', 'onYear'],
  'toolkit-parquet': ['toolkit', 'onParquet'],
  growth: ['growth', 'fromMonthToYear'],
  tenfold: ['growth', 'fromYearToTen'],
  'toolkit-tenfold': ['toolkit', 'onTenYears'],
};

const USAGE = `Usage: npm run bench -- [NAME...] [--runs 3] [--months 12] [--rows N] [--data ../shared/data]
  NAME      ${Object.keys(BENCHMARKS).join(' ')} (default: all)
  --runs    how often to repeat each measurement. Ten years of flights are measured once.
  --months  keep only the first months of each data set
  --rows    keep only about this many flights, evenly spread
  --data    the folder that holds nyc-2017 and bts-1995`;

function readFlags() {
  const text = { type: 'string' };
  const { values, positionals } = parseArgs({
    options: { runs: text, months: text, rows: text, data: text, help: { type: 'boolean' } },
    allowPositionals: true,
  });
  const whole = (name, fallback) => {
    if (values[name] === undefined) return fallback;
    if (!/^[1-9]\d*$/.test(values[name])) throw new Error(`--${name} takes a whole number above 0.`);
    return Number(values[name]);
  };
  const unknown = positionals.find((name) => !Object.hasOwn(BENCHMARKS, name));
  if (unknown !== undefined) throw new Error(`There is no benchmark "${unknown}".`);
  return {
    help: values.help,
    names: positionals.length > 0 ? positionals : Object.keys(BENCHMARKS),
    runs: whole('runs', 3),
    months: Math.min(12, whole('months', 12)),
    rows: whole('rows', Infinity),
    data: resolve(values.data ?? fromRoot('../shared/data')),
  };
}

function describe({ runs, months, rows }) {
  const machine = `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  const cuts = [months < 12 && `the first ${months} of 12 months`, rows < Infinity && `about ${rows} flights`];
  const shrunk = cuts.some(Boolean) ? ` **The data is cut to ${cuts.filter(Boolean).join(' and ')}.**` : '';
  const repeats = runs === 1 ? 'One run each.' : `Medians of ${runs} runs, with the range of each ratio in brackets.`;
  return `${machine}, Node ${process.versions.node}. ${repeats}${shrunk}\n`;
}

let options;
try {
  options = readFlags();
  if (process.platform !== 'linux') throw new Error('The benchmarks need Linux: they read memory from /proc.');
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}
if (options.help) {
  console.log(USAGE);
  process.exit(0);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true, maxRetries: 5 }));

console.log(describe(options));
printHead();
for (const name of options.names) {
  const [file, work] = BENCHMARKS[name];
  try {
    for await (const row of (await import(`./work/${file}.js`))[work](options)) printRow(row);
  } catch (error) {
    const isSkip = error instanceof Skip;
    console.error(`${name}: ${error.message}`);
    printRow({ work: name, result: isSkip ? `skipped: ${error.message}` : '**failed**' });
    if (!isSkip) process.exitCode = 1;
  }
}
