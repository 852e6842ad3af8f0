// AUC and log loss of every model on the test days, beside River and LightGBM on the same columns.
// Usage: node bench/accuracy.js [--data nyc-2017,bts-1995] [--leads 0,2h,24h] [--features basic,live,no-aircraft]
//          [--models online,river,logit,forest,boost,lightgbm] [--threads N] [--folder DIR]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { treeSettings } from '#src/models/trees/options.js';
import { MINUTE, parseDuration } from '#src/time/duration.js';
import { flightFitOptions } from '#src/training/formulas.js';
import { python } from './harness/python.js';

const fromHere = (path) => fileURLToPath(new URL(path, import.meta.url));
const CACHE = fromHere('../.cache/accuracy');
const DATA = {
  'nyc-2017': { flights: 'flights.csv.gz', weather: 'isd-lite' },
  'bts-1995': { flights: '.' },
};
const FEATURES = {
  basic: { title: 'basic', flags: ['--features', 'basic'] },
  live: { title: 'live', flags: [] },
  'no-aircraft': { title: 'live, no aircraft', flags: ['--no-aircraft'] },
};
const MODELS = {
  online: 'online',
  river: 'River',
  logit: 'logit',
  forest: 'forest',
  boost: 'boost',
  lightgbm: 'LightGBM',
};
const BATCH_MODELS = ['logit', 'forest', 'boost'];
const PEERS = ['river', 'lightgbm'];

const text = (fallback) => ({ type: 'string', default: String(fallback) });
const { values: flags } = parseArgs({
  options: {
    data: text(Object.keys(DATA)),
    leads: text('0,2h,24h'),
    features: text(Object.keys(FEATURES)),
    models: text(Object.keys(MODELS)),
    threads: text(availableParallelism()),
    folder: text(fromHere('../../shared/data')),
  },
});

function refuse(message) {
  console.error(message);
  process.exit(2);
}

function chosen(flag, choices) {
  const names = flags[flag].split(',');
  const unknown = names.find((name) => !Object.hasOwn(choices, name));
  if (unknown !== undefined) refuse(`--${flag} has no "${unknown}". Choose from ${Object.keys(choices).join(', ')}.`);
  return names;
}

const execute = (program, args) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const groundstop = (...args) =>
  JSON.parse(execute(process.execPath, [fromHere('../dist/src/cli/main.js'), ...args, '--json']));

/** A peer gets the columns and settings of our boosting, and is judged by our `evaluate` on the same flights. */
function runPeer(peer, out, { settings, batch }) {
  const { formula, trees } = flightFitOptions({ model: 'boost' }, settings);
  const terms = formula.split(' ~ ')[1].split(' + ');
  const isFactor = (term) => /^(F\(.*|Carrier|Origin|Dest)$/.test(term);
  const plan = {
    peer,
    scored: join(out, 'scored.csv'),
    out: join(out, 'peer.csv'),
    leadMinutes: parseDuration(settings.lead) / MINUTE,
    factors: terms.filter(isFactor).map((term) => term.replace(/^F\((.*)\)$/, '$1')),
    numbers: terms.filter((term) => !isFactor(term)),
    settings: treeSettings(trees, {
      kind: 'boost',
      task: 'classification',
      rows: batch.trainRows,
      predictors: terms.length,
    }),
    threads: Number(flags.threads),
  };
  writeFileSync(join(out, 'plan.json'), JSON.stringify(plan));
  const program = python(join(CACHE, 'venv'), fromHere('accuracy/requirements.txt'));
  execute(program, [fromHere('accuracy/peers.py'), join(out, 'plan.json')]);
  const figures = groundstop('evaluate', '--data', plan.out, '--actual', 'ArrDel15', '--predicted', 'Prediction');
  if (figures.rows !== batch.testRows)
    throw new Error(`${peer} scored ${figures.rows} flights, not ${batch.testRows}.`);
  return figures;
}

/** One row of the table. Runs into the same folder score the flights once, and differ only in their fit. */
function measure(inputs, lead, features, models) {
  const out = mkdtempSync(join(CACHE, 'run-'));
  try {
    const args = [...inputs, '--out', out, '--lead', lead, '--threads', flags.threads, ...FEATURES[features].flags];
    const batchModels = models.filter((model) => BATCH_MODELS.includes(model));
    const figures = {};
    let summary;
    // Every run fits the basic logit too, so that needs no run of its own.
    for (const model of batchModels.filter((model) => model !== 'logit' || features !== 'basic')) {
      summary = groundstop('run', ...args, '--model', model);
      figures[model] = summary.batch;
    }
    summary ??= groundstop('run', ...args, '--model', 'boost', '--rounds', '1');
    figures.logit ??= summary.basicLogit;
    figures.online = { auc: summary.online.testAuc, logLoss: summary.online.testLogLoss };
    for (const peer of PEERS) if (models.includes(peer)) figures[peer] = runPeer(peer, out, summary);
    const calibration = figures.boost ? [figures.boost.calibrationError.toFixed(3)] : [];
    return [
      ...models.map((model) => `${figures[model].auc.toFixed(4)} / ${figures[model].logLoss.toFixed(3)}`),
      ...calibration,
    ];
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

const [dataSets, featureSets, models] = [chosen('data', DATA), chosen('features', FEATURES), chosen('models', MODELS)];
for (const name of dataSets) {
  if (!existsSync(join(flags.folder, name))) refuse(`${flags.folder} has no ${name}. Name its parent with --folder.`);
}
mkdirSync(CACHE, { recursive: true });

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
const titles = ['data', 'lead', 'features', ...models.map((model) => MODELS[model])];
if (models.includes('boost')) titles.push('boost calibration');
printRow(titles);
printRow(titles.map(() => '---'));
for (const name of dataSets) {
  const inputs = Object.entries(DATA[name]).flatMap(([flag, path]) => [`--${flag}`, join(flags.folder, name, path)]);
  for (const lead of flags.leads.split(',')) {
    for (const features of featureSets) {
      printRow([name, lead, FEATURES[features].title, ...measure(inputs, lead, features, models)]);
    }
  }
}
