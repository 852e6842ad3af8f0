import type { Command } from 'commander';
import { predict, type PredictOptions } from '../../toolkit/index.js';
import { addJobOptions, leaveAsJob, type JobFlags } from '../jobOptions.js';
import { addTableOptions, formatOption, printWritten } from '../tableOptions.js';
import { watchTerminal } from '../terminal.js';
import { commaList } from '../values.js';

export function definePredict(program: Command): void {
  const command = addTableOptions(program.command('predict').description("add a saved model's predictions to a table"))
    .requiredOption('--model <file>', 'as fit --save or run wrote it')
    .requiredOption(
      '--out <file>',
      'a name that ends in .csv, .csv.gz, .jsonl or .parquet, - for standard output, or with --cluster topic:NAME',
    )
    .option('--keep <column,...>', "the input's columns to copy (default: all)", commaList)
    .option('--residuals', 'add Residual: the response less the prediction')
    .option('--name <column>', 'of the new column (default: Prediction)')
    .addOption(formatOption())
    .action(async (flags: PredictOptions & JobFlags) => {
      if (!flags.wait) return leaveAsJob(flags, { command: 'predict', options: flags });
      const { predictText } = await import('../../toolkit/writtenText.js');
      printWritten(flags, await predict(flags, watchTerminal()), predictText);
    });
  addJobOptions(command);
}
