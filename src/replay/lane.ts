import { Worker } from 'node:worker_threads';
import { Failure, InputError } from '../system/errors.js';
import { perform, Tasks, type TaskInput, type TaskName, type TaskResult } from './tasks.js';

/** Somewhere to run tasks, one at a time. */
export interface Lane {
  run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    onRead?: (bytes: number) => void,
  ): Promise<TaskResult<Name>>;
  close(): Promise<void>;
}

export type Reply =
  | { readonly read: number }
  | { readonly result: unknown }
  | { readonly error: Pick<Error, 'name' | 'message' | 'stack'> };

/** For input so small that a thread would take longer to start than the work does. */
export function inlineLane(signal?: AbortSignal): Lane {
  let listener: ((bytes: number) => void) | undefined;
  const tasks = new Tasks((bytes) => listener?.(bytes), signal);
  return {
    run(name, input, onRead) {
      listener = onRead;
      return perform(tasks, name, input);
    },
    close: () => Promise.resolve(),
  };
}

export function threadLane(signal?: AbortSignal): Lane {
  const worker = new Worker(new URL('./thread.js', import.meta.url));
  let call: { resolve(result: unknown): void; reject(error: unknown): void; onRead?(bytes: number): void } | undefined;
  let ended: unknown;
  const end = (error: unknown): void => call?.reject((ended ??= error));
  const stop = (): void => end(signal?.reason);
  signal?.addEventListener('abort', stop);
  worker.on('error', (error) => end((ended ??= error)));
  worker.on('exit', () => end((ended ??= new Failure('A thread that was reading the input has stopped.'))));
  worker.on('message', (reply: Reply) => {
    if ('read' in reply) call?.onRead?.(reply.read);
    else if ('result' in reply) call?.resolve(reply.result);
    else call?.reject(Object.assign(reply.error.name === 'InputError' ? new InputError() : new Failure(), reply.error));
  });
  return {
    run: (name, input, onRead) =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        if (ended) throw ended;
        call = { resolve, reject, onRead };
        worker.postMessage({ name, input });
      }),
    async close() {
      signal?.removeEventListener('abort', stop);
      await worker.terminate();
    },
  };
}
