import { Thread } from '../system/thread.js';
import { perform, Tasks, type TaskInput, type TaskName, type TaskResult } from './tasks.js';
import type { ReplayApi } from './thread.js';

/** Somewhere to run tasks, one at a time. */
export interface Lane {
  run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    onRead?: (bytes: number) => void,
  ): Promise<TaskResult<Name>>;
  close(): Promise<void>;
}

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
  const thread = new Thread<ReplayApi>(new URL('./thread.js', import.meta.url), { signal });
  return {
    run: <Name extends TaskName>(name: Name, input: TaskInput<Name>, onProgress?: (bytes: number) => void) =>
      thread.call('perform', { name, input }, { onProgress }) as Promise<TaskResult<Name>>,
    close: () => thread.close(),
  };
}
