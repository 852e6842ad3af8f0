// The entry point of a worker thread: it obeys orders in the order that they come.
import { workerData } from 'node:worker_threads';
import { answerCalls } from '../../system/thread.js';
import { kernelNamed } from '../kernels.js';
import { type Order, ShardHost, type ShardPlan } from './shardHost.js';

const host = new ShardHost(workerData as ShardPlan, kernelNamed);
const api = { obey: (order: Order) => host.obey(order) };

export type ShardApi = typeof api;

answerCalls(api);
