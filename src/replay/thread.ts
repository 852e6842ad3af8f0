// The entry of a replay's worker thread.
import { parentPort, type MessagePort } from 'node:worker_threads';
import { messageOf } from '../system/errors.js';
import type { Reply } from './lane.js';
import type { Step } from './steps.js';
import { perform, Tasks, type TaskInput, type TaskName } from './tasks.js';

const port = parentPort as MessagePort;
const reply = (message: Reply, moved: ArrayBuffer[] = []): void => port.postMessage(message, moved);
const tasks = new Tasks((read) => reply({ read }));

function buffersOf(steps: readonly Step[]): ArrayBuffer[] {
  return steps.flatMap(({ appends }) => appends.map(({ records }) => records.bytes.buffer as ArrayBuffer));
}

port.on('message', ({ name, input }: { name: TaskName; input: TaskInput<TaskName> }) => {
  perform(tasks, name, input).then(
    (result) => reply({ result }, name === 'nextSteps' ? buffersOf(result as Step[]) : []),
    (error: unknown) =>
      reply({ error: { name: (error as Error).name, message: messageOf(error), stack: (error as Error).stack } }),
  );
});
