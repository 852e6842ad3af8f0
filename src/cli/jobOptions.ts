import type { Command } from 'commander';
import { type JobCall, submit } from '../jobs/index.js';
import { printResult, watchTerminal } from './terminal.js';

export interface JobFlags {
  readonly wait?: boolean;
  readonly json?: boolean;
}

/** Adds the flags that make a command a job. */
export function addJobOptions(command: Command): Command {
  return command
    .optionsGroup('As a job:')
    .option('--cluster', 'have the workers do it, on rows that are in a topic')
    .option('--no-wait', "print a job's id and return; see groundstop jobs");
}

/** Submits the call and prints its id alone, for a script to keep. */
export async function leaveAsJob(flags: JobFlags, call: JobCall): Promise<void> {
  const watch = watchTerminal();
  const job = await submit(call, watch);
  watch.note(`Pick it up with: groundstop jobs wait ${job.id}`);
  printResult(flags, job, ({ id }) => id);
}
