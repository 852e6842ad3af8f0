// The entry point of a local job's process. Its argument is the job's folder, and its call comes on standard input.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { count } from '../models/figures.js';
import type { Watch } from '../system/work.js';
import { FILES, has, writeJson } from './folder.js';
import { type Call, type Ending, endingOf, type JobNote, type JobOutput, noteOf } from './job.js';

const TICK_MS = 250;
/** Work that has not heeded a cancel by then is cut off. */
const GRACE_MS = 5000;

const folder = process.argv[2];
const stop = new AbortController();
let phase = 'Starting';

const say = (level: JobNote['level']) => (text: string) =>
  appendFileSync(join(folder, FILES.notes), `${JSON.stringify(noteOf(level, text))}\n`);

const watch: Watch = {
  signal: stop.signal,
  note: say('note'),
  warn: say('warning'),
  meter(label, unit, total) {
    let done = 0;
    return {
      advance: (units) =>
        void (phase = `${label}: ${count((done += units))}${total ? ` of ${count(total)}` : ''} ${unit}`),
      done: () => undefined,
    };
  },
};

async function carryOut({ command, options }: Call): Promise<JobOutput> {
  if (command === 'summary') return { result: await (await import('../toolkit/summary.js')).summary(options, watch) };
  if (command === 'predict') return { result: await (await import('../toolkit/predict.js')).predict(options, watch) };
  const { result, model } = await (await import('../toolkit/fit.js')).fitHere(options, watch);
  return { result, model: model.toJSON() };
}

function end(ending: Ending): never {
  writeJson(folder, 'ending', ending);
  process.exit();
}

const fail = (error: unknown): never => end(endingOf(stop.signal.aborted ? 'cancelled' : 'failed', error));

stop.signal.addEventListener('abort', () => setTimeout(fail, GRACE_MS));
process.on('SIGTERM', () => stop.abort()).on('uncaughtException', fail);
let shown: string | undefined;
setInterval(() => {
  if (has(folder, 'cancel')) stop.abort();
  if (phase !== shown) writeJson(folder, 'phase', (shown = phase));
}, TICK_MS);

try {
  const call = (await json(process.stdin)) as Call;
  watch.note?.(`Started as process ${process.pid}.`);
  const output = await carryOut(call);
  stop.signal.throwIfAborted();
  writeJson(folder, 'output', output);
  end(endingOf('done'));
} catch (error) {
  fail(error);
}
