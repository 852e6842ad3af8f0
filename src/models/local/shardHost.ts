import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { CacheDescription } from '../cache/layout.js';
import { type Piece, PieceReader, type Selection } from '../cache/selection.js';
import type { AnyKernel, Data, Session, Shard } from '../passes.js';

export interface ShardPlan {
  readonly cache: CacheDescription;
  readonly selection: Selection;
  readonly shards: readonly (readonly Piece[])[];
  readonly scratch: string;
}

export type Order =
  | {
      readonly do: 'open';
      readonly pass: number;
      readonly shard: number;
      readonly kernel: string;
      readonly setup: Data;
    }
  | { readonly do: 'ask'; readonly pass: number; readonly shard: number; readonly request: Data }
  | { readonly do: 'close'; readonly pass: number; readonly shard: number };

/** Keeps the kernel sessions of the shards that one thread serves. */
export class ShardHost {
  private readonly reader: PieceReader;
  private readonly sessions = new Map<string, Session<Data, Data>>();

  constructor(
    private readonly plan: ShardPlan,
    private readonly kernelNamed: (name: string) => AnyKernel,
  ) {
    this.reader = new PieceReader(plan.cache, plan.selection);
  }

  obey(order: Order): Data {
    const key = `${order.pass}/${order.shard}`;
    const session = this.sessions.get(key);
    if (order.do === 'ask') {
      if (!session) throw new Error('These passes are closed.');
      return session.answer(order.request);
    }
    if (order.do === 'open') {
      this.sessions.set(key, this.kernelNamed(order.kernel).open(this.shard(order.shard), order.setup));
    } else {
      this.sessions.delete(key);
      session?.close?.();
    }
    return null;
  }

  close(): void {
    for (const session of this.sessions.values()) session.close?.();
    this.sessions.clear();
    this.reader.close();
  }

  private shard(index: number): Shard {
    const pieces = this.plan.shards[index];
    const scratch = join(this.plan.scratch, `shard-${index}`);
    mkdirSync(scratch, { recursive: true });
    return {
      columns: this.plan.cache.columns,
      rows: pieces.reduce((sum, { rows }) => sum + rows, 0),
      chunkCount: pieces.length,
      scratch,
      chunk: (chunk, names) => this.reader.chunk(pieces[chunk], names),
      rowNumbers: (chunk) => this.reader.rowNumbers(pieces[chunk]),
    };
  }
}
