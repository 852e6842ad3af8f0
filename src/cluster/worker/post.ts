import type { Log, Writer } from '../../log/contract.js';
import type { LogOptions } from '../../log/options.js';
import type { Watch } from '../../system/work.js';
import type { Board } from './board.js';
import type { Caches } from './caches.js';
import type { KernelPool } from './kernelPool.js';

/** Told what a worker does, for its metrics. */
export interface WorkerObserver {
  onLead(change: 1 | -1): void;
  onAnswer(step: string, outcome: 'answered' | 'failed', bytes: number, seconds: number): void;
  onRead(rows: number): void;
}

/** A worker's place at one partition, and what it works with there. */
export interface Post {
  readonly log: Log;
  readonly options: LogOptions;
  readonly board: Board;
  readonly caches: Caches;
  readonly pool: KernelPool;
  readonly observer?: WorkerObserver;
  readonly watch: Watch;
  readonly shard: number;
  readonly shardCount: number;
  readonly writer: Writer;
}
