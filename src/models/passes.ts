import type { Chunk, ColumnInfo } from './chunk.js';

/** What may travel between threads and machines: plain data and typed arrays, never code. */
export type Data =
  | null
  | boolean
  | number
  | string
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Uint16Array
  | Uint8Array
  | readonly Data[]
  | { readonly [name: string]: Data | undefined };

/** The share of a table's rows that one thread or worker holds, in a local cache. */
export interface Shard {
  readonly columns: readonly ColumnInfo[];
  readonly rows: number;
  readonly chunkCount: number;
  /** A folder for a kernel's own spill files, removed with the shard. */
  readonly scratch: string;
  /** The named columns of one chunk. The arrays may be reused by the next call. */
  chunk(index: number, names: readonly string[]): Chunk;
  /** Each row's place in the whole table, which is the same however the table is shared out. It seeds sampling. */
  rowNumbers(index: number): Float64Array;
}

/** A kernel's working state on one shard. */
export interface Session<Request extends Data, Partial extends Data> {
  answer(request: Request): Partial;
  close?(): void;
}

/**
 * One kind of pass over the rows. A session may cache between requests, but a new session that is given the same
 * setup and then every request marked `remember`, in order, must give the same answers: shards move between workers.
 */
export interface Kernel<Setup extends Data, Request extends Data, Partial extends Data> {
  /** Its key in `KERNELS`. */
  readonly name: string;
  open(shard: Shard, setup: Setup): Session<Request, Partial>;
  /** May change and return `into`. */
  merge(into: Partial, other: Partial): Partial;
}

export interface Passes<Request extends Data, Partial extends Data> {
  /** Asks every shard, and merges the answers in the order of the shards. */
  ask(request: Request, options?: { readonly remember?: boolean }): Promise<Partial>;
  close(): Promise<void>;
}

/**
 * A table as a fit sees it: rows stay in their shards, on local threads or on workers, and only sums come back.
 * A fit is a deterministic function of the answers, so a job can resume by replaying those that it saved.
 */
export interface Dataset {
  readonly columns: readonly ColumnInfo[];
  readonly rows: number;
  open<Setup extends Data, Request extends Data, Partial extends Data>(
    kernel: Kernel<Setup, Request, Partial>,
    setup: Setup,
  ): Promise<Passes<Request, Partial>>;
  close(): Promise<void>;
}

export type AnyKernel = Kernel<Data, Data, Data>;

/** Runs a kernel that needs a single pass. */
export async function askOnce<Setup extends Data, Partial extends Data>(
  dataset: Dataset,
  kernel: Kernel<Setup, null, Partial>,
  setup: Setup,
): Promise<Partial> {
  const passes = await dataset.open(kernel, setup);
  try {
    return await passes.ask(null);
  } finally {
    await passes.close();
  }
}
