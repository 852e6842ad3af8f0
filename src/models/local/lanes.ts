import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { Failure, InputError } from '../../system/errors.js';
import type { AnyKernel, Data } from '../passes.js';
import { type Order, ShardHost, type ShardPlan } from './shardHost.js';
import type { Reply } from './shardThread.js';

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
  // Flags such as --input-type belong to the main script, and would stop the thread from starting.
  const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;
  const worker = new Worker(new URL('./shardThread.js', import.meta.url), { workerData: plan, execArgv });
  const waiting: { resolve(answer: Data): void; reject(error: Error): void }[] = [];
  let death: Error | undefined;

  function die(error: Error): void {
    death ??= error;
    for (const { reject } of waiting.splice(0)) reject(death);
  }

  worker.on('message', (reply: Reply) => {
    const waiter = waiting.shift();
    if (waiting.length === 0 && !death) worker.unref();
    if ('answer' in reply) waiter?.resolve(reply.answer);
    else waiter?.reject(reply.badInput ? new InputError(reply.error) : new Failure(reply.error));
  });
  worker.on('error', (error) => die(new Failure(`A worker thread failed: ${error.message}`)));
  worker.on('exit', () => die(new Failure('A worker thread stopped.')));
  worker.unref();

  return {
    send: (order) =>
      new Promise((resolve, reject) => {
        if (death) return reject(death);
        worker.postMessage(order);
        worker.ref();
        waiting.push({ resolve, reject });
      }),
    async close() {
      die(new Failure('The dataset is closed.'));
      worker.ref();
      await worker.terminate();
    },
  };
}
