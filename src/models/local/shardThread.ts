// The entry point of a worker thread: it obeys orders in the order that they come.
import { parentPort, workerData } from 'node:worker_threads';
import { InputError, messageOf } from '../../system/errors.js';
import { kernelNamed } from '../kernels.js';
import type { Data } from '../passes.js';
import { type Order, ShardHost, type ShardPlan } from './shardHost.js';

export type Reply = { readonly answer: Data } | { readonly error: string; readonly badInput: boolean };

const host = new ShardHost(workerData as ShardPlan, kernelNamed);

function replyTo(order: Order): Reply {
  try {
    return { answer: host.obey(order) };
  } catch (error) {
    return { error: messageOf(error), badInput: error instanceof InputError };
  }
}

parentPort?.on('message', (order: Order) => parentPort?.postMessage(replyTo(order)));
