// What a flight costs a worker in the default logit. It is CPU time, which a busy machine changes little.
import { encode } from '#src/cluster/messages.js';
import { flightFitTask } from '#src/cluster/tasks.js';
import { readShards } from '#src/cluster/worker/readShards.js';
import { removeCache } from '#src/models/cache/writer.js';
import { fitModel } from '#src/models/fit.js';
import { cachedDataset } from '#src/models/local/dataset.js';
import { OutcomeIndex } from '#src/training/outcomeIndex.js';

async function cpuMicroseconds(work) {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return { result, cpu: user + system };
}

/** Fits on one thread, and gives the cost and the size of the answer of each pass. */
async function passesOf(cache, options) {
  const dataset = cachedDataset(cache, { threads: 1 });
  const passes = [];
  async function open(kernel, setup) {
    const opened = await dataset.open(kernel, setup);
    async function ask(request) {
      const { result, cpu } = await cpuMicroseconds(() => opened.ask(request));
      passes.push({ cpu, bytes: encode(result).length });
      return result;
    }
    return { ...opened, ask };
  }
  const { result, cpu } = await cpuMicroseconds(() => fitModel({ ...dataset, open }, options));
  await dataset.close();
  const inPasses = passes.reduce((sum, pass) => sum + pass.cpu, 0);
  return { passes, inPasses, solving: cpu - inPasses, report: result.report };
}

export async function measureCosts(log, scratch) {
  const { rows, fit } = await flightFitTask(log, { fit: {} });
  const read = () => readShards(log, { rows, shards: [0], shardCount: 1, scratch });
  // The first reading pays for compiling.
  removeCache((await read())[0].cache);
  const outcomes = await cpuMicroseconds(async () => (await OutcomeIndex.read(log, rows.outcomeEnds, {})).close());
  const reading = await cpuMicroseconds(read);
  const [{ cache }] = reading.result;
  const { passes, inPasses, solving, report } = await passesOf(cache, fit);
  removeCache(cache);

  const each = (total) => (total / cache.rows).toFixed(2);
  const { records } = await log.read({ topic: rows.topic, partition: 0, offset: 0 });
  return [
    `${cache.rows} flights of ${rows.topic}, ${rows.columns.length} columns, ${report.coefficients.length} coefficients`,
    `reading: ${each(outcomes.cpu)} µs a flight for all outcomes, ${each(reading.cpu - outcomes.cpu)} µs for the rest`,
    `${passes.length} passes: ${each(inPasses)} µs a flight in all, and ${(solving / 1e6).toFixed(2)} s for the leader`,
    `largest answer: ${Math.max(...passes.map(({ bytes }) => bytes))} bytes`,
    `a flight: ${Math.round(records.bytes.length / records.count)} bytes in the topic, ${each(cache.offsets.at(-1))} in the cache`,
  ];
}
