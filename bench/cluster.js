// Cluster fits against the local one: equal with 1, 2 and 3 workers and under kills, and how the passes scale.
// Usage: node bench/cluster.js --flights FILE... [--weather FILE...] [--features basic|live] [--repeats 3]
//          [--partitions 6] [--only costs,scaling,bytes,kills]
// It starts a broker of its own. With KAFKA_BROKERS and SCHEMA_REGISTRY_URL it uses those, and kills no broker.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { requestRecord } from '#src/cluster/ledger.js';
import { flightFitTask, requestOf } from '#src/cluster/tasks.js';
import { fit, openJobs, replay, stream, submit } from '#src/index.js';
import { openLog } from '#src/log/open.js';
import { startBroker } from '../scripts/broker/kafka.js';
import { startRegistry } from '../scripts/broker/registry.js';
import { measureCosts } from './cluster/costs.js';
import { until, Workers } from './cluster/workers.js';

const TOLERANCE = 1e-9;
const TARGET_RATIO = 0.65;
const TREES = { model: 'boost', trees: { rounds: 10, depth: 6, seed: 7 } };

const flags = new Command()
  .requiredOption('--flights <file...>')
  .option('--weather <file...>')
  .option('--features <set>', 'basic or live', 'live')
  .option('--repeats <n>', 'timed fits for each number of workers', Number, 3)
  .option('--partitions <n>', 'of the topics', Number, 6)
  .option('--only <parts>', 'some of these', 'costs,scaling,bytes,kills')
  .parse()
  .opts();

const folder = mkdtempSync(join(tmpdir(), 'groundstop-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const { KAFKA_BROKERS: address, SCHEMA_REGISTRY_URL: url } = process.env;
const [broker, registry] = await Promise.all([
  address ? { address } : startBroker({ javaFlags: [] }),
  url ? { url } : startRegistry(),
]);
const prefix = `bench-${randomBytes(4).toString('hex')}.`;
const options = { brokers: broker.address.split(','), registry: registry.url, prefix, dataDir: folder };
const workers = new Workers(
  ['--brokers', broker.address, '--registry', registry.url, '--prefix', prefix, '--data-dir', folder],
  flags.partitions,
);
const [jobs, log] = await Promise.all([openJobs(options), openLog(options, 'write')]);

const say = (text) => console.log(`${process.uptime().toFixed(0).padStart(5)} s  ${text}`);
function verdict(holds, text) {
  say(`${holds ? 'ok    ' : 'MISSED'} ${text}`);
  if (!holds) process.exitCode = 1;
}

/** Of the deviance, estimates and standard errors: absolute below 1, and relative above. */
function largestGap(actual, expected) {
  const figuresOf = ({ rows, deviance, coefficients }) => [
    ...[rows, deviance, coefficients.length],
    ...coefficients.flatMap(({ estimate, stdError }) => [estimate ?? -1, stdError ?? -1]),
  ];
  const found = figuresOf(actual);
  return Math.max(
    ...figuresOf(expected).map((value, at) => Math.abs(found[at] - value) / Math.max(1, Math.abs(value))),
  );
}

const leave = async (more) => (await submit({ command: 'fit', options: { ...options, ...more, cluster: true } })).id;
const passesAfter = async (id) => (await jobs.wait(id)).passes;

async function compare(id, local, label) {
  const { replayed } = (await passesAfter(id)) ?? {};
  const gap = largestGap((await jobs.result(id)).result, local);
  const resumed = replayed > 0 ? `, with ${replayed} passes from checkpoints` : '';
  verdict(gap <= TOLERANCE, `${label}: differs from the local logit by ${gap.toExponential(1)}${resumed}`);
}

async function scaling(local) {
  const medians = [];
  for (const count of [1, 2, 3]) {
    await workers.growTo(count);
    // This fit also fills the caches and warms the threads for the timed ones.
    await compare(await leave(), local, `${count} worker(s)`);
    if (count === 3) break;
    const timed = [];
    const before = await workers.cpu();
    while (timed.length < flags.repeats) timed.push(await passesAfter(await leave()));
    const { seconds, count: passes, bytes } = timed.sort((a, b) => a.seconds - b.seconds)[timed.length >> 1];
    say(`       ${passes} passes in ${seconds.toFixed(2)} s, ${(bytes / passes / 1e6).toFixed(2)} MB a pass`);
    const used = (await workers.cpu()).map((after, at) => ((after - before[at]) / flags.repeats).toFixed(1));
    say(`       CPU seconds of each worker for a whole job: ${used.join(', ')}`);
    medians.push(seconds);
  }
  const ratio = medians[1] / medians[0];
  verdict(ratio <= TARGET_RATIO, `two workers take ${ratio.toFixed(2)} of one worker's time for the passes`);
}

/** The same design on the first quarter of each partition, and on all of it. */
async function bytes() {
  await workers.growTo(2);
  const task = await flightFitTask(log, {
    fit: { formula: 'ArrDel15 ~ Carrier + DepHour + Distance', maxIterations: 2 },
  });
  const writer = await log.writer('bench');
  const sizes = [];
  for (const [id, share] of Object.entries({ quarter: 0.25, whole: 1 })) {
    const rows = { ...task.rows, ends: task.rows.ends.map((end) => Math.ceil(end * share)) };
    await writer.commit({ appends: [requestRecord(id, await requestOf(log, { ...task, rows, keep: 'no' }))] });
    const job = await jobs.wait(id);
    sizes.push({ rows: job.rows, bytes: Math.round(job.passes.bytes / job.passes.count) });
  }
  await writer.close();
  const text = sizes.map((size) => `${size.bytes} bytes for ${size.rows} rows`).join(', ');
  // Counts take a byte or two more as they grow.
  verdict(sizes[1].bytes <= 1.05 * sizes[0].bytes, `a pass sends ${text}`);
}

/** Calls `kill` once the job has made some passes, and checks that it had not ended by then. */
async function inTheMiddle(id, passes, kill) {
  const job = await until(async () => {
    const now = await jobs.status(id);
    return (now.passes?.count >= passes || now.ended) && now;
  });
  const killing = kill();
  if (job.ended) verdict(false, 'the job had ended before the kill: use more rows');
  await killing;
}

async function killLeaderOf(id) {
  const pids = (await jobs.logs(id)).flatMap(({ text }) => /process id (\d+)/.exec(text)?.[1] ?? []);
  await workers.kill(Number(pids.at(-1)));
}

async function kills(local) {
  await workers.growTo(3);
  const submitter = await workers.startSubmitter();
  await inTheMiddle(submitter.id, 2, () => workers.kill(submitter.pid));
  await compare(submitter.id, local, 'submitter killed');

  if (broker.restart) {
    const id = await leave();
    await inTheMiddle(id, 2, () => broker.restart('SIGKILL'));
    await compare(id, local, 'broker killed');
  }
  const id = await leave();
  await inTheMiddle(id, 3, () => killLeaderOf(id));
  await compare(id, local, 'leading worker killed');

  const [here, there] = ['here.json', 'there.json'].map((name) => join(folder, name));
  await fit({ ...options, ...TREES, save: here });
  const trees = await leave(TREES);
  await inTheMiddle(trees, 20, () => killLeaderOf(trees));
  await jobs.wait(trees);
  await jobs.result(trees, { save: there });
  verdict(readFileSync(here).equals(readFileSync(there)), 'leading worker killed: seeded trees against the local file');
}

try {
  const { flights, weather, features, partitions } = flags;
  await replay({ ...options, flights, weather, partitions });
  await stream({ ...options, features, untilEnd: true, topologies: features === 'basic' ? ['enrich'] : undefined });
  say('Replayed and streamed.');
  const parts = flags.only.split(',');
  if (parts.includes('costs')) for (const line of await measureCosts(log, folder)) say(line);
  const local = parts.includes('scaling') || parts.includes('kills') ? await fit(options) : undefined;
  if (local) say(`The local logit has ${local.rows} rows and ${local.coefficients.length} coefficients.`);
  for (const [name, part] of Object.entries({ scaling, bytes, kills })) if (parts.includes(name)) await part(local);
} finally {
  await Promise.all([workers.killAll(), jobs.close(), log.close()]);
  await Promise.all([broker.stop?.(), registry.stop?.()]);
}
