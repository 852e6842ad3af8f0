import { rmSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openLog } from '#src/log/open.js';
import { dataSet, inputFlags, inYears, TEN_YEARS } from '../harness/flights.js';
import { groundstop, inTurn, measure, start } from '../harness/measure.js';
import { CACHE, Skip } from '../harness/places.js';
import { comparison, count, figure, medianOf } from '../harness/table.js';
import { wholeRun } from '../harness/wholeRun.js';

const MOST_BYTES = 1.5e9;
/** Time may grow a tenth faster than the rows. */
const SLACK = 1.1;
/** A restart counts as no longer while it is within the noise of a single short measurement. */
const RESTART_NOISE = 1.5;
/** Sorted copies and caches come and go beside what a run leaves behind. */
const DISK_MARGIN = 1.3;

/** Runs `stream` until it has committed this many more scores, or all, then kills it. Gives the seconds until then. */
async function streamAndKill(dataDir, scores) {
  const log = await openLog({ dataDir }, 'read');
  const scored = async () => (await log.ends('scored')).reduce((a, b) => a + b);
  const goal = (await scored()) + scores;
  const stream = start(groundstop('stream', '--until-end', '--data-dir', dataDir));
  const reachGoal = async () => {
    while (stream.isRunning() && (await scored()) < goal) await sleep(10);
    stream.kill();
  };
  const [{ seconds }] = await Promise.all([stream.ended, reachGoal()]).finally(() => log.close());
  return seconds;
}

/** Adds a later January to the log of a run, kills the stream a quarter into it, and times the next one's first score. */
async function restarts(samples, options) {
  const { dataDir } = samples.at(-1);
  const run = async () => {
    const january = await inYears(await januaryOf(options), [TEN_YEARS.at(-1) + 1]);
    const { answer } = await measure(groundstop('replay', ...inputFlags(january), '--data-dir', dataDir));
    await streamAndKill(dataDir, answer.flights.used / 4);
    return { seconds: await streamAndKill(dataDir, 1) };
  };
  return (await inTurn(1, { name: `restart, ${count(samples[0].answer.flights)} flights`, run }))[0];
}

const januaryOf = (options) => dataSet('bts-1995', { ...options, months: 1, rows: Math.ceil(options.rows / 12) });
const sizeOf = (samples) => `${count(samples[0].answer.flights)} flights`;

function growthRow(long, short) {
  const [{ answer, logBytes, diskBytes }] = long;
  const perFlight = (bytes) => figure(bytes / answer.flights);
  return comparison({
    work: `\`run\`, basic features, ${sizeOf(long)}`,
    ours: long,
    peer: sizeOf(short),
    theirs: short,
    target: { slower: Number(figure((SLACK * answer.flights) / short[0].answer.flights)), bytes: MOST_BYTES },
    answers: `${perFlight(logBytes)} bytes a flight in the log, ${perFlight(diskBytes)} with the results`,
  });
}

async function restartRow(long, short, options) {
  return comparison({
    work: `restart after \`kill -9\`, ${sizeOf(long)}`,
    ours: await restarts(long, options),
    peer: sizeOf(short),
    theirs: await restarts(short, options),
    target: { slower: RESTART_NOISE },
  });
}

export async function* fromMonthToYear(options) {
  const sets = [await januaryOf(options), await dataSet('bts-1995', options)];
  const [month, year] = await inTurn(options.runs, ...sets.map((data) => wholeRun(data, 'basic')));
  yield growthRow(year, month);
  yield restartRow(year, month, options);
}

export async function* fromYearToTen(options) {
  const data = await dataSet('bts-1995', options);
  const [year] = await inTurn(options.runs, wholeRun(data, 'basic'));
  const { bavail, bsize } = statfsSync(CACHE);
  const [needed, free] = [DISK_MARGIN * TEN_YEARS.length * year[0].diskBytes, bavail * bsize];
  if (needed > free) throw new Skip(`it needs ${figure(needed / 1e9)} GB of disk, and ${figure(free / 1e9)} are free`);
  const [decade] = await inTurn(1, wholeRun(await inYears(data, TEN_YEARS), 'basic'));
  const typicalYear = { ...year.at(-1), seconds: medianOf(year, 'seconds'), bytes: medianOf(year, 'bytes') };
  yield growthRow(decade, [typicalYear]);
  yield restartRow(decade, year, options);
  rmSync(dirname(decade[0].dataDir), { recursive: true });
}
