import { Counter, Histogram } from 'prom-client';
import { monitoringRoutes, processRegistry } from '../../metrics/endpoints.js';
import { sampledGauge } from '../../metrics/gauge.js';
import { type Address, listen, type Listening } from '../../metrics/http.js';
import type { WorkerObserver } from './post.js';

export interface WorkerState {
  readonly shards: number;
  readonly openJobs: number;
  readonly cachedRows: number;
}

/** Serves `/metrics`, `/healthz` and `/readyz`. `stateOf` gives nothing until the worker is ready. */
export async function startWorkerMetrics(
  address: Address,
  stateOf: () => WorkerState | undefined,
): Promise<Listening & { readonly observer: WorkerObserver }> {
  const registry = processRegistry();
  const named = (name: string, help: string) => ({ name: `groundstop_worker_${name}`, help, registers: [registry] });
  const gauge = (name: string, help: string, value: () => number | undefined): void =>
    sampledGauge(registry, `worker_${name}`, help, [], () => [[{}, value()]]);
  let led = 0;
  gauge('shards', 'Shards that this worker owns.', () => stateOf()?.shards);
  gauge('open_jobs', 'Jobs of the whole cluster that have not ended.', () => stateOf()?.openJobs);
  gauge('led_jobs', 'Jobs that this worker leads.', () => led);
  gauge('cached_rows', 'Rows in the caches on disk.', () => stateOf()?.cachedRows);
  const read = new Counter(named('read_rows_total', 'Rows replayed from the log into a cache.'));
  const sent = new Counter(named('answer_bytes_total', 'Bytes of the answers sent.'));
  const answers = new Counter({ ...named('answers_total', 'Orders answered for a shard.'), labelNames: ['result'] });
  const durations = new Histogram({
    ...named('answer_duration_seconds', 'Time from seeing an order to committing its answer.'),
    labelNames: ['step'],
    buckets: [0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000],
  });
  for (const result of ['answered', 'failed']) answers.inc({ result }, 0);
  for (const step of ['load', 'pass', 'predict']) durations.zero({ step });

  const observer: WorkerObserver = {
    onLead: (change) => void (led += change),
    onRead: (rows) => read.inc(rows),
    onAnswer(step, result, bytes, seconds) {
      answers.inc({ result });
      sent.inc(bytes);
      durations.observe({ step }, seconds);
    },
  };
  const routes = monitoringRoutes(registry, () => (stateOf() ? undefined : 'The jobs have not been read yet.'));
  return { observer, ...(await listen(address, routes)) };
}
