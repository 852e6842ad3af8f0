import { setImmediate } from 'node:timers/promises';
import { Thread } from '../../system/thread.js';
import type { AnyKernel, Data } from '../passes.js';
import { type Order, ShardHost, type ShardPlan } from './shardHost.js';
import type { ShardApi } from './shardThread.js';

/** A place where shards are worked on, one order after the other. */
export interface Lane {
  send(order: Order): Promise<Data>;
  close(): Promise<void>;
}

export function inProcessLane(plan: ShardPlan, kernelNamed: (name: string) => AnyKernel): Lane {
  const host = new ShardHost(plan, kernelNamed);
  return {
    async send(order) {
      // Copied both ways, as between threads, so that a kernel which reuses its arrays behaves the same here.
      const copy = structuredClone(order);
      await setImmediate();
      return structuredClone(host.obey(copy));
    },
    close: async () => host.close(),
  };
}

export function threadLane(plan: ShardPlan): Lane {
  const thread = new Thread<ShardApi>(new URL('./shardThread.js', import.meta.url), { workerData: plan });
  return { send: (order) => thread.call('obey', order), close: () => thread.close() };
}
