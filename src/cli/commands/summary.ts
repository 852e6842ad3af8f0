import type { Command } from 'commander';
import { summary, type SummaryOptions } from '../../toolkit/index.js';
import { addTableOptions } from '../tableOptions.js';
import { printResult, watchTerminal } from '../terminal.js';
import { positiveInteger } from '../values.js';

export function defineSummary(program: Command): void {
  addTableOptions(program.command('summary').description('describe the columns of a table'))
    .option(
      '--formula <formula>',
      "what to describe, such as '~ ArrDelay + ArrDelay:DayOfWeek' (default: every column)",
    )
    .option('--threads <n>', 'how many to use (default: one a core)', positiveInteger)
    .action(async (flags: SummaryOptions & { json?: boolean }) => {
      const { summaryText } = await import('../../models/summary/text.js');
      printResult(flags, await summary(flags, watchTerminal()), summaryText);
    });
}
