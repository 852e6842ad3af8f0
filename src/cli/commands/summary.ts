import type { Command } from 'commander';
import { summary, type SummaryOptions } from '../../toolkit/index.js';
import { addJobOptions, leaveAsJob, type JobFlags } from '../jobOptions.js';
import { addTableOptions } from '../tableOptions.js';
import { printResult, watchTerminal } from '../terminal.js';
import { positiveInteger } from '../values.js';

export function defineSummary(program: Command): void {
  const command = addTableOptions(program.command('summary').description('describe the columns of a table'))
    .option(
      '--formula <formula>',
      "what to describe, such as '~ ArrDelay + ArrDelay:DayOfWeek' (default: every column)",
    )
    .option('--threads <n>', 'how many to use (default: one a core)', positiveInteger)
    .action(async (flags: SummaryOptions & JobFlags) => {
      if (!flags.wait) return leaveAsJob(flags, { command: 'summary', options: flags });
      const { summaryText } = await import('../../models/summary/text.js');
      printResult(flags, await summary(flags, watchTerminal()), summaryText);
    });
  addJobOptions(command);
}
