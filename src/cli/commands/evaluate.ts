import { Option, type Command } from 'commander';
import { evaluate, type EvaluateOptions } from '../../toolkit/index.js';
import { addTableOptions } from '../tableOptions.js';
import { printResult, watchTerminal } from '../terminal.js';
import { fraction } from '../values.js';

export function defineEvaluate(program: Command): void {
  addTableOptions(
    program.command('evaluate').description('compare predictions with outcomes: AUC and calibration, or RMSE'),
  )
    .requiredOption('--actual <column>', 'the outcome')
    .requiredOption('--predicted <column>', 'the probability, or the predicted value')
    .option('--threshold <probability>', 'for the confusion matrix (default: 0.5)', fraction)
    .addOption(
      new Option('--task <task>', 'by default, told from the two columns').choices(['classification', 'regression']),
    )
    .action(async (flags: EvaluateOptions & { json?: boolean }) => {
      const { evaluationText } = await import('../../models/evaluation/text.js');
      printResult(flags, await evaluate(flags, watchTerminal()), evaluationText);
    });
}
