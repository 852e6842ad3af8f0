import type { Command } from 'commander';
import { load, type LoadOptions, type LoadResult } from '../../cluster/index.js';
import { counted } from '../../models/figures.js';
import { addTableOptions } from '../tableOptions.js';
import { printResult, watchTerminal } from '../terminal.js';

const asText = ({ topic, rows, columns, partitions }: LoadResult): string =>
  `Wrote ${counted(rows, 'row')} of ${counted(columns, 'column')} to topic:${topic}, in ${counted(partitions, 'partition')}.`;

export function defineLoad(program: Command): void {
  addTableOptions(program.command('load').description('write a table to a new topic, where workers can read it'))
    .requiredOption('--topic <name>', 'afterwards, the table is --data topic:NAME')
    .action(async (flags: LoadOptions & { json?: boolean }) => {
      printResult(flags, await load(flags, watchTerminal()), asText);
    });
}
