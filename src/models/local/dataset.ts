import { availableParallelism } from 'node:os';
import type { Watch } from '../../system/work.js';
import type { CacheDescription } from '../cache/layout.js';
import { findPieces, type Piece, type Selection } from '../cache/selection.js';
import { cacheTable, removeCache } from '../cache/writer.js';
import type { Table } from '../chunk.js';
import { kernelNamed } from '../kernels.js';
import type { AnyKernel, Data, Dataset, Kernel, Passes } from '../passes.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { inProcessLane, type Lane, threadLane } from './lanes.js';

/** Each of these row counts doubles the shards. Never the threads: sums must be grouped alike on every machine. */
const DOUBLINGS = [2 ** 17, 2 ** 20, 2 ** 22, 2 ** 24, 2 ** 26];

function shareOut(pieces: readonly Piece[], rows: number): Piece[][] {
  const count = 2 ** DOUBLINGS.filter((least) => rows >= least).length;
  const shards = Array.from({ length: count }, (): Piece[] => []);
  let before = 0;
  for (const piece of pieces) {
    shards[Math.floor(((before + piece.rows / 2) * count) / rows)].push(piece);
    before += piece.rows;
  }
  return shards;
}

/** Merges in shard order, with at most `ahead` answers under way or waiting. */
async function mergeInOrder(shards: number, ahead: number, ask: (shard: number) => Promise<Data>, kernel: AnyKernel) {
  const asked: Promise<Data>[] = [];
  let merged: Data = null;
  for (let shard = 0, next = 0; shard < shards; shard++) {
    for (; next < Math.min(shards, shard + ahead); next++) {
      const answer = ask(next);
      // Its failure is thrown when its turn comes, unless an earlier one was.
      answer.catch(() => undefined);
      asked.push(answer);
    }
    const answer = (await asked.shift()) as Data;
    merged = shard === 0 ? answer : kernel.merge(merged, answer);
  }
  return merged;
}

export interface CachedDatasetOptions {
  /** The default is one a core. Results do not depend on it. */
  readonly threads?: number;
  readonly select?: Selection;
}

/** The rows of a cache, or some of them, shared out among threads. Closing it leaves the cache. */
export function cachedDataset(cache: CacheDescription, options: CachedDatasetOptions = {}): Dataset {
  const selection = options.select ?? {};
  const pieces = findPieces(cache, selection);
  const rows = pieces.reduce((sum, piece) => sum + piece.rows, 0);
  const shards = shareOut(pieces, rows);
  const plan = { cache, selection, shards, scratch: makeScratch(cache.folder) };
  const threads = Math.min(options.threads ?? availableParallelism(), shards.length);
  const given = new Map<string, AnyKernel>();
  const lanes: Lane[] =
    threads > 1
      ? Array.from({ length: threads }, () => threadLane(plan))
      : [inProcessLane(plan, (name) => given.get(name) ?? kernelNamed(name))];
  const laneOf = (shard: number) => lanes[shard % lanes.length];
  let passCount = 0;
  let closed = false;

  return {
    columns: cache.columns,
    rows,
    async open<Setup extends Data, Request extends Data, Partial extends Data>(
      kernel: Kernel<Setup, Request, Partial>,
      setup: Setup,
    ): Promise<Passes<Request, Partial>> {
      const pass = passCount++;
      given.set(kernel.name, kernel);
      await Promise.all(
        shards.map((_, shard) => laneOf(shard).send({ do: 'open', pass, shard, kernel: kernel.name, setup })),
      );
      return {
        ask(request) {
          const ask = (shard: number) => laneOf(shard).send({ do: 'ask', pass, shard, request });
          return mergeInOrder(shards.length, 2 * lanes.length, ask, kernel) as Promise<Partial>;
        },
        async close() {
          if (!closed) await Promise.all(shards.map((_, shard) => laneOf(shard).send({ do: 'close', pass, shard })));
        },
      };
    },
    async close() {
      if (closed) return;
      closed = true;
      await Promise.all(lanes.map((lane) => lane.close()));
      removeScratch(plan.scratch);
    },
  };
}

export interface LocalDatasetOptions {
  readonly threads?: number;
  /** Where the cache goes. The default is the system's temporary folder. */
  readonly scratch?: string;
  /** The columns to keep. The default is all. */
  readonly columns?: readonly string[];
}

/** Reads a table once into a cache of its own, which is removed on `close`. */
export async function localDataset(
  table: Table,
  options: LocalDatasetOptions = {},
  watch: Watch = {},
): Promise<Dataset & { readonly cache: CacheDescription }> {
  const cache = await cacheTable(table, options, watch);
  const dataset = cachedDataset(cache, options);
  return { ...dataset, cache, close: () => dataset.close().finally(() => removeCache(cache)) };
}
