import { partitionOf } from '../../log/partitioner.js';
import { answerOrders } from './answerOrders.js';
import { leadInThread } from './leadInThread.js';
import type { Post } from './post.js';

/** The work of one partition: to answer for its shard in every open job, and to lead the jobs whose ids fall to it. */
export async function attend(post: Post, revoked: AbortSignal): Promise<void> {
  const { board, shard, shardCount } = post;
  const jobs = new Map<string, AbortController>();
  const running = new Set<Promise<void>>();
  const over = new AbortController();
  const onRevoked = (): void => over.abort(revoked.reason);
  revoked.throwIfAborted();
  revoked.addEventListener('abort', onRevoked);

  function start(work: Promise<void>, signal: AbortSignal): void {
    const watched: Promise<void> = work
      .catch((error: unknown) => {
        // A writer that has failed stays so, even if the job that met the fault has ended.
        if (!(signal.aborted && error instanceof Error && error.name === 'AbortError')) over.abort(error);
      })
      .finally(() => running.delete(watched));
    running.add(watched);
  }

  try {
    for (;;) {
      const open = board.openJobs();
      for (const [id, stop] of jobs) {
        if (open.some((job) => job.id === id)) continue;
        stop.abort();
        jobs.delete(id);
      }
      for (const job of open.filter(({ id }) => !jobs.has(id))) {
        const { id, request } = job;
        const stop = new AbortController();
        jobs.set(id, stop);
        if (request.task !== 'refit') start(answerOrders(post, id, request, stop.signal), stop.signal);
        if (partitionOf(id, shardCount) === shard) start(leadInThread(post, job, stop.signal), stop.signal);
      }
      await board.changed(over.signal);
    }
  } catch (error) {
    throw over.signal.aborted ? over.signal.reason : error;
  } finally {
    revoked.removeEventListener('abort', onRevoked);
    for (const stop of jobs.values()) stop.abort();
    await Promise.all(running);
  }
}
