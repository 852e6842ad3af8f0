// The entry of a replay's worker thread.
import { answerCalls, reportProgress } from '../system/thread.js';
import type { Step } from './steps.js';
import { perform, Tasks, type TaskInput, type TaskName } from './tasks.js';

interface Task {
  readonly name: TaskName;
  readonly input: TaskInput<TaskName>;
}

const tasks = new Tasks(reportProgress);
const api = { perform: ({ name, input }: Task): Promise<unknown> => perform(tasks, name, input) };

export type ReplayApi = typeof api;

answerCalls(api, (result, task) => {
  const steps = (task as Task).name === 'nextSteps' ? (result as Step[]) : [];
  return steps.flatMap(({ appends }) => appends.map(({ records }) => records.bytes.buffer as ArrayBuffer));
});
