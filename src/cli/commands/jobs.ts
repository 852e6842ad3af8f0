import type { Command } from 'commander';
import { type Jobs, openJobs } from '../../jobs/index.js';
import type * as JobTexts from '../../jobs/text.js';
import type { LogOptions } from '../../log/options.js';
import { counted } from '../../models/figures.js';
import { printResult, watchTerminal } from '../terminal.js';

type Flags = LogOptions & { readonly json?: boolean; readonly save?: string };

async function withJobs(flags: Flags, work: (jobs: Jobs, texts: typeof JobTexts) => Promise<void>): Promise<void> {
  const texts = await import('../../jobs/text.js');
  const jobs = await openJobs(flags, watchTerminal());
  await work(jobs, texts).finally(() => jobs.close());
}

export function defineJobs(program: Command): void {
  const group = program.command('jobs').description('follow the jobs that --no-wait and --cluster have started');
  const aboutOne = (name: string, description: string): Command =>
    group.command(name).description(description).argument('<id>', 'as --no-wait or jobs list printed it');

  group
    .command('list')
    .description('the jobs in the data folder, and with --brokers those of the cluster')
    .action((flags: Flags) =>
      withJobs(flags, async (jobs, texts) => printResult(flags, { jobs: await jobs.list() }, texts.jobListText)),
    );
  aboutOne('status', "a job's state and progress, or why it failed").action((id: string, flags: Flags) =>
    withJobs(flags, async (jobs, texts) => printResult(flags, await jobs.status(id), texts.jobText)),
  );
  aboutOne('wait', 'wait for a job to end, and exit as its command would have').action((id: string, flags: Flags) =>
    withJobs(flags, async (jobs, texts) => {
      const job = await jobs.wait(id);
      (await import('../../jobs/follow.js')).checkDone(job);
      printResult(flags, job, texts.jobText);
    }),
  );
  aboutOne('result', "print what the job's command would have")
    .option('--save <file>', "write a fit's model to this file")
    .action((id: string, flags: Flags) =>
      withJobs(flags, async (jobs, texts) => {
        const found = await jobs.result(id, flags);
        const text = await texts.resultText(found);
        printResult(flags, found.result, () => text);
      }),
    );
  aboutOne('logs', "a job's notes and warnings").action((id: string, flags: Flags) =>
    withJobs(flags, async (jobs, texts) => printResult(flags, { notes: await jobs.logs(id) }, texts.notesText)),
  );
  aboutOne('cancel', 'stop a job').action((id: string, flags: Flags) =>
    withJobs(flags, async (jobs, texts) => printResult(flags, await jobs.cancel(id), texts.jobText)),
  );
  group
    .command('clean')
    .description('delete jobs that have ended, with their results')
    .argument('[ids...]', 'all that have ended by default')
    .action((ids: string[], flags: Flags) =>
      withJobs(flags, async (jobs) => {
        printResult(
          flags,
          { deleted: await jobs.clean(ids) },
          ({ deleted }) => `Deleted ${counted(deleted.length, 'job')}.`,
        );
      }),
    );
}
