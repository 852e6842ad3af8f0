import type { Command } from 'commander';
import { transform, type TransformOptions } from '../../toolkit/index.js';
import { addTableOptions, formatOption, printWritten } from '../tableOptions.js';
import { watchTerminal } from '../terminal.js';
import { commaList, fraction, positiveInteger, positiveNumber, wholeNumber } from '../values.js';

const NOTES = `
Here --partitions N writes a folder of N files.

Example:
  groundstop transform --data trips=trips.csv fares=fares.csv --split 0.7 --out tips.parquet \\
    --sql 'SELECT * FROM trips LEFT JOIN fares USING (medallion, pickup_datetime)'`;

export function defineTransform(program: Command): void {
  const command = program.command('transform').description('query, join, sample, split or convert tables');
  addTableOptions(command, { value: '[name=]source' })
    .requiredOption('--out <path>', 'a .csv, .csv.gz, .jsonl or .parquet file, a folder, or - for standard output')
    .option('--sql <query>', "a SELECT in DuckDB's SQL; sources without a name are the table data")
    .option('--sample <share>', 'keep this share of the rows, or above 1, this many', positiveNumber)
    .option('--split <share>', 'write this share as OUT-train and the rest as OUT-test', fraction)
    .option('--seed <number>', 'for --sample and --split (default: 1)', wholeNumber)
    .option('--rows-per-file <n>', 'write a folder of files of this many rows', positiveInteger)
    .option('--partition-by <column,...>', 'write Hive-style folders, one for each value', commaList)
    .addOption(formatOption())
    .option('--overwrite', 'replace the output if it exists')
    .option('--memory <megabytes>', 'beyond this, joins and sorts use the disk (default: 1000)', positiveInteger)
    .addHelpText('after', NOTES)
    .action(async (flags: TransformOptions & { json?: boolean }) => {
      const { transformText } = await import('../../toolkit/writtenText.js');
      // In the environment, the number is meant for topics.
      const partitions = command.getOptionValueSource('partitions') === 'cli' ? flags.partitions : undefined;
      printWritten(flags, await transform({ ...flags, partitions }, watchTerminal()), transformText);
    });
}
