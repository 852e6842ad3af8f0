import { Thread } from '../../system/thread.js';

type Methods<Api> = { [Name in keyof Api]: (input: never) => unknown };

/** Lends a new thread to `work`. The signal ends the thread wherever it is, which the log's transactions make safe. */
export async function withThread<Api extends Methods<Api>, Result>(
  url: URL,
  signal: AbortSignal,
  work: (thread: Thread<Api>) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const thread = new Thread<Api>(url, { signal });
  return work(thread).finally(() => thread.close());
}
