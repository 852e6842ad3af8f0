import { Option } from 'commander';
import type { Command } from 'commander';
import { MODEL_KINDS } from '../../models/model.js';
import type { RunOptions } from '../../run/run.js';
import { addInputOptions } from '../inputOptions.js';
import { addScoringOptions, withAskedSettings } from '../streamOptions.js';
import { printResult, watchTerminal } from '../terminal.js';
import { addTreeOptions, treeOptionsOf, warnOfIdleFlags } from '../treeOptions.js';
import type { TreeFlags } from '../treeOptions.js';
import { nonNegativeNumber, positiveInteger, positiveNumber } from '../values.js';

export function defineRun(program: Command): void {
  const command = program
    .command('run')
    .description('the whole job: read files, score each flight, fit a model, report');
  addInputOptions(command)
    .requiredOption('--out <dir>', 'folder for the results, and without --data-dir for the log')
    .addOption(new Option('--model <kind>', 'the batch model (default: logit)').choices(MODEL_KINDS))
    .option('--l2 <penalty>', 'ridge penalty of a logit or linear model (default: 0)', nonNegativeNumber)
    .option('--speed <times>', 'pace the replay: 3600 is an hour a second', positiveNumber)
    .option('--threads <n>', 'for reading files and for fits (default: one a core)', positiveInteger);
  addTreeOptions(addScoringOptions(command)).action(async (flags: RunOptions & TreeFlags & { json?: boolean }) => {
    const watch = watchTerminal();
    const [{ run }, { runText }] = await Promise.all([import('../../run/run.js'), import('../../run/summaryText.js')]);
    warnOfIdleFlags(flags);
    const trees = treeOptionsOf(flags);
    const options = { ...withAskedSettings(flags), trees: Object.keys(trees).length > 0 ? trees : undefined };
    printResult(flags, await run(options, watch), (summary) => runText(summary, flags.out));
  });
}
