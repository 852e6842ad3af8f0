// The entry point of a thread that runs kernels on cached shards.
import type { CacheDescription } from '../../models/cache/layout.js';
import { findPieces } from '../../models/cache/selection.js';
import { kernelNamed } from '../../models/kernels.js';
import { type Order, ShardHost } from '../../models/local/shardHost.js';
import { answerCalls } from '../../system/thread.js';
import { encode } from '../messages.js';

const hosts = new Map<number, ShardHost>();

const api = {
  seat({ seat, cache, scratch }: { seat: number; cache: CacheDescription; scratch: string }): void {
    hosts.set(seat, new ShardHost({ cache, selection: {}, shards: [findPieces(cache, {})], scratch }, kernelNamed));
  },
  obey: ({ seat, order }: { seat: number; order: Order }): Uint8Array =>
    encode({ value: hosts.get(seat)!.obey(order) }),
  leave(seat: number): void {
    hosts.get(seat)?.close();
    hosts.delete(seat);
  },
};

export type KernelApi = typeof api;

answerCalls(api, (output) => (output instanceof Uint8Array ? [output.buffer as ArrayBuffer] : []));
