import { Option, type Command } from 'commander';
import { MODEL_KINDS } from '../../models/model.js';
import { fit, type FitOptions } from '../../toolkit/index.js';
import { addJobOptions, leaveAsJob, type JobFlags } from '../jobOptions.js';
import { addTableOptions } from '../tableOptions.js';
import { printResult, watchTerminal } from '../terminal.js';
import { addTreeOptions, treeOptionsOf, warnOfIdleFlags, type TreeFlags } from '../treeOptions.js';
import { duration, nonNegativeNumber, positiveInteger } from '../values.js';

function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export function defineFit(program: Command): void {
  const command = program.command('fit').description('fit a model to a table, or to the flights in the topics');
  addTableOptions(command, { required: false })
    .optionsGroup('The model:')
    .option('--formula <formula>', "as in R, such as 'ArrDel15 ~ Carrier + F(DepHour) * Distance'")
    .addOption(choice('--model <kind>', 'the default is logit', MODEL_KINDS))
    .option('--save <file>', 'write the model to this file, for predict, serve and export')
    .option('--weights <column>', "the rows' weights")
    .addOption(choice('--missing <rule>', 'the default is drop with --data, else indicator', ['drop', 'indicator']))
    .addOption(choice('--reference <level>', 'the level of a factor to drop; first by default', ['first', 'last']))
    .addOption(
      choice('--constant <rule>', 'for a predictor with one value; refuse by default with --data', ['refuse', 'drop']),
    )
    .option('--cube', 'give a mean and a count for each level of the first factor')
    .option('--l2 <amount>', 'ridge penalty', nonNegativeNumber)
    .option('--max-iterations <n>', 'of a logit (default: 25)', positiveInteger)
    .option('--threads <n>', 'how many to use (default: one a core)', positiveInteger)
    .optionsGroup('Without --data:')
    .addOption(choice('--features <set>', 'the predictors of the default formula', ['basic', 'live']))
    .option('--no-aircraft', "leave the aircraft's inbound leg out of the live features")
    .option('--publish', 'have the stream score with this model')
    .option('--every <duration>', 'fit and publish again each time event time has moved on so far, as in 7d', duration)
    .action(async (flags: FitOptions & TreeFlags & JobFlags) => {
      const { fitText } = await import('../../toolkit/fitText.js');
      warnOfIdleFlags(flags);
      const trees = treeOptionsOf(flags);
      // Without its flag, `aircraft` follows the log.
      const aircraft = flags.aircraft === false ? false : undefined;
      const isTrees = flags.model === 'forest' || flags.model === 'boost';
      const options = { ...flags, aircraft, trees: isTrees && Object.keys(trees).length > 0 ? trees : undefined };
      if (!flags.wait) return leaveAsJob(flags, { command: 'fit', options });
      printResult(flags, await fit(options, watchTerminal()), fitText);
    });
  addTreeOptions(command);
  addJobOptions(command);
}
