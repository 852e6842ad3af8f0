import { Failure, InputError, messageOf } from '../../system/errors.js';
import { encode, packBytes } from '../messages.js';
import { answerKey, type Order, ticketOf } from '../orders.js';
import type { JobRequest } from '../request.js';
import { ANSWERS } from '../topics.js';
import { ROWS_THREAD } from './caches.js';
import type { Post } from './post.js';
import type { RowsApi } from './rowsThread.js';
import { Sessions } from './sessions.js';
import { withThread } from './withThread.js';

type RowsRequest = Exclude<JobRequest, { task: 'refit' }>;

/** Stops waiting on the signal. The work itself goes on, for the other shards that need it. */
function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason as Error);
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}

/** Answers a job's orders for one shard, until the signal. A new owner starts with the latest order. */
export async function answerOrders(post: Post, id: string, request: RowsRequest, signal: AbortSignal): Promise<void> {
  const { board, caches, pool, options, shard } = post;
  let sessions: Sessions | undefined;

  async function carryOut({ term, step }: Order): Promise<Uint8Array> {
    const { cache, warnings } = await unlessAborted(caches.get(request.rows, shard), signal);
    if (step.do === 'load') return encode({ value: { rows: cache.rows, warnings } });
    if (step.do === 'predict') {
      if (request.task !== 'predict') throw new Failure(`A ${request.task} job cannot predict.`);
      const input = { options, request, cache, shard, tableRows: step.tableRows };
      const value = await withThread<RowsApi, unknown>(ROWS_THREAD, signal, (thread) => thread.call('predict', input));
      return encode({ value });
    }
    if (sessions?.term !== term) {
      await sessions?.seat.leave();
      sessions = undefined;
    }
    sessions ??= new Sessions(board, id, term, await pool.seat(cache));
    return sessions.answer(step, signal);
  }

  async function answer(order: Order): Promise<void> {
    const started = performance.now();
    let outcome: 'answered' | 'failed' = 'answered';
    const bytes = await carryOut(order).catch((error: unknown) => {
      outcome = 'failed';
      return encode({ error: messageOf(error), badInput: error instanceof InputError });
    });
    signal.throwIfAborted();
    const reply = Buffer.concat([ticketOf(order), bytes]);
    await post.writer.commit({ appends: [packBytes(ANSWERS, shard, answerKey(id), reply)] });
    post.observer?.onAnswer(order.step.do, outcome, reply.length, (performance.now() - started) / 1000);
  }

  try {
    for (let answered: Order | undefined; ;) {
      const order = board.orderOf(id);
      if (order && order !== answered) await answer((answered = order));
      else await board.changed(signal);
    }
  } finally {
    await sessions?.seat.leave();
  }
}
