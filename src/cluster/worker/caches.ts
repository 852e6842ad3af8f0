import type { LogOptions } from '../../log/options.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import type { Rows } from '../request.js';
import type { CachedShard } from './readShards.js';
import type { RowsApi } from './rowsThread.js';
import { withThread } from './withThread.js';

export const ROWS_THREAD = new URL('./rowsThread.js', import.meta.url);

/** Tables that no job uses are kept for the next, as when a formula is tried with several penalties. */
const IDLE_TABLES = 2;

export interface CacheSettings {
  readonly options: LogOptions;
  readonly scratch: string;
  readonly threads: number;
  readonly shardCount: number;
  /** The shards that this worker owns now. */
  readonly owned: ReadonlySet<number>;
  onRead(rows: number): void;
}

interface CachedTable {
  readonly folder: string;
  readonly stop: AbortController;
  readonly shards: Map<number, Promise<CachedShard>>;
  rows: number;
  reading: number;
}

const keyOf = (rows: Rows): string => JSON.stringify({ ...rows, columns: rows.columns.toSorted() });

/** A worker's rows on disk. Each shard of a table is read from the log once. */
export class Caches {
  private readonly tables = new Map<string, CachedTable>();

  constructor(private readonly settings: CacheSettings) {}

  get rows(): number {
    return [...this.tables.values()].reduce((sum, { rows }) => sum + rows, 0);
  }

  get(rows: Rows, shard: number): Promise<CachedShard> {
    const { scratch, owned, threads } = this.settings;
    const key = keyOf(rows);
    const table = this.tables.get(key) ?? {
      folder: makeScratch(scratch),
      stop: new AbortController(),
      shards: new Map<number, Promise<CachedShard>>(),
      rows: 0,
      reading: 0,
    };
    // The map's order is that of the last use.
    this.tables.delete(key);
    this.tables.set(key, table);
    if (!table.shards.has(shard)) {
      // Shards that are read together share the work that does not divide, such as reading the outcomes.
      const missing = [...new Set([shard, ...owned])].filter((one) => !table.shards.has(one));
      const readers = rows.numbered ? 1 : Math.min(threads, missing.length);
      for (let reader = 0; reader < readers; reader++) {
        this.read(
          table,
          rows,
          missing.filter((_, at) => at % readers === reader),
        );
      }
    }
    return table.shards.get(shard)!;
  }

  /** Drops the tables that these jobs do not need, but for the latest few that are complete. */
  keepFor(needed: readonly Rows[]): void {
    const keys = new Set(needed.map(keyOf));
    const idle = [...this.tables].filter(([key]) => !keys.has(key));
    const spared = idle.filter(([, { reading }]) => reading === 0).slice(-IDLE_TABLES);
    for (const [key, table] of idle.filter((one) => !spared.includes(one))) this.drop(key, table);
  }

  close(): void {
    for (const [key, table] of this.tables) this.drop(key, table);
  }

  private drop(key: string, { stop, shards, folder }: CachedTable): void {
    this.tables.delete(key);
    stop.abort();
    void Promise.allSettled(shards.values()).then(() => removeScratch(folder));
  }

  private read(table: CachedTable, rows: Rows, shards: readonly number[]): void {
    const { options, shardCount } = this.settings;
    const reading = { rows, shards, shardCount, scratch: table.folder };
    const all = withThread<RowsApi, CachedShard[]>(ROWS_THREAD, table.stop.signal, (thread) =>
      thread.call('read', { options, reading }),
    );
    table.reading += shards.length;
    shards.forEach((shard, at) => {
      const one = all.then((cached) => cached[at]).finally(() => table.reading--);
      table.shards.set(shard, one);
      one.then(
        ({ cache }) => {
          table.rows += cache.rows;
          this.settings.onRead(cache.rows);
        },
        () => table.shards.delete(shard),
      );
    });
  }
}
