// The entry point of the thread that leads one job. Solving and splitting here cannot delay the worker's heartbeats.
import type { LogOptions } from '../../log/options.js';
import { answerCalls } from '../../system/thread.js';
import { isInterruption, withLogAgain } from '../retry.js';
import { leadJob } from './lead.js';

const api = {
  async lead({ options, id }: { options: LogOptions; id: string }): Promise<'ended' | 'interrupted'> {
    try {
      await withLogAgain(options, (log) => leadJob(log, id));
      return 'ended';
    } catch (error) {
      if (isInterruption(error)) return 'interrupted';
      throw error;
    }
  },
};

export type LeaderApi = typeof api;

answerCalls(api);
