import { availableParallelism } from 'node:os';
import type { Log } from '../../log/contract.js';
import type { LogOptions } from '../../log/options.js';
import type { Watch } from '../../system/work.js';
import { withKafka } from '../connect.js';
import { withWriter } from '../retry.js';
import { ANSWERS, ensureJobTopics } from '../topics.js';
import { attend } from './attend.js';
import { Board } from './board.js';
import { Caches } from './caches.js';
import { claimFolder } from './folder.js';
import { KernelPool } from './kernelPool.js';
import type { WorkerState } from './metrics.js';
import type { WorkerObserver } from './post.js';

export interface WorkerOptions extends LogOptions {
  /** For passes and for reading rows. The default is one a core. Results do not depend on it. */
  readonly threads?: number;
  /** Serves `/metrics`, `/healthz` and `/readyz`. */
  readonly metricsPort?: number;
  /** Default 127.0.0.1. */
  readonly metricsHost?: string;
}

export interface WorkerSummary {
  readonly rowsRead: number;
}

interface Monitor {
  observer?: WorkerObserver;
  stateOf?: () => WorkerState;
}

async function work(log: Log, options: WorkerOptions, scratch: string, monitor: Monitor, watch: Watch) {
  const { threads = availableParallelism() } = options;
  const { observer } = monitor;
  const shardCount = await ensureJobTopics(log);
  const board = new Board(log);
  await board.refresh();
  const owned = new Set<number>();
  let rowsRead = 0;
  const onRead = (rows: number): void => {
    rowsRead += rows;
    observer?.onRead(rows);
  };
  const caches = new Caches({ options, scratch, threads, shardCount, owned, onRead });
  const pool = new KernelPool(threads, scratch);
  pool.warmUp();
  monitor.stateOf = () => ({ shards: owned.size, openJobs: board.openJobs().length, cachedRows: caches.rows });
  watch.note?.(`Joining the workers, who share ${shardCount} shards.`);

  async function own(shard: number, revoked: AbortSignal): Promise<void> {
    owned.add(shard);
    const post = { log, options, board, caches, pool, observer, watch, shard, shardCount };
    await withWriter(log, `worker-${shard}`, (writer) => attend({ ...post, writer }, revoked)).finally(() =>
      owned.delete(shard),
    );
  }

  async function tidy(signal: AbortSignal): Promise<void> {
    for (;;) {
      await board.changed(signal);
      caches.keepFor(board.openJobs().flatMap(({ request }) => ('rows' in request ? request.rows : [])));
    }
  }

  const over = new AbortController();
  const stop = (): void => over.abort();
  if (watch.signal?.aborted) stop();
  watch.signal?.addEventListener('abort', stop);
  const { signal } = over;
  const parts = [log.share('workers', ANSWERS.name, own, signal), board.follow(signal), tidy(signal)];
  try {
    await Promise.race(parts).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
    return { rowsRead };
  } finally {
    watch.signal?.removeEventListener('abort', stop);
    stop();
    await Promise.allSettled(parts);
    caches.close();
    await pool.close();
  }
}

/** Works on the cluster's jobs until the watch's signal fires. */
export async function worker(options: WorkerOptions, watch: Watch = {}): Promise<WorkerSummary> {
  const { metricsPort: port, metricsHost: host } = options;
  const monitor: Monitor = {};
  const metrics =
    port === undefined
      ? undefined
      : await (await import('./metrics.js')).startWorkerMetrics({ port, host }, () => monitor.stateOf?.());
  monitor.observer = metrics?.observer;
  if (metrics) watch.note?.(`Metrics at ${metrics.url}/metrics`);
  try {
    return await withKafka(options, 'worker', watch, async (log) => {
      const folder = await claimFolder(options.dataDir);
      return work(log, options, folder.scratch, monitor, watch).finally(() => folder.release());
    });
  } finally {
    await metrics?.close();
  }
}
