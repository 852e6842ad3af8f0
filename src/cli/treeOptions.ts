import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ModelKind } from '../models/model.js';
import type { TreeOptions } from '../models/trees/options.js';
import { fraction, nonNegativeNumber, positiveInteger, wholeNumber } from './values.js';

export type TreeFlags = Omit<TreeOptions, 'memoryMegabytes'> & { readonly treeMemory?: number };

function within(parse: (text: string) => number, holds: (value: number) => boolean, wanted: string) {
  return (text: string): number => {
    const value = parse(text);
    if (!holds(value)) throw new InvalidArgumentError(`It must be ${wanted}.`);
    return value;
  };
}

function options(): Option[] {
  const count = (flags: string, text: string, least = 1, most = Infinity) =>
    new Option(flags, text).argParser(
      within(positiveInteger, (n) => n >= least && n <= most, `from ${least} to ${most}`),
    );
  const share = (flags: string, text: string) =>
    new Option(flags, text).argParser(within(fraction, (n) => n > 0, 'above 0'));
  const amount = (flags: string, text: string) => new Option(flags, text).argParser(nonNegativeNumber);
  return [
    new Option('--task <task>', 'by default, a response of text, or of 0 and 1, is classified').choices([
      'classification',
      'regression',
    ]),
    count('--rounds <trees>', 'how many trees to grow, at most'),
    count('--depth <levels>', 'the most splits on the way to a leaf', 1, 64),
    count('--leaves <count>', 'the most leaves in a tree', 2, 32_768),
    count('--min-leaf-rows <rows>', 'the fewest rows in a leaf'),
    count('--bins <count>', 'the most bins for a number column, up to 255', 2, 255),
    share('--row-share <share>', 'the share of the rows that each tree draws'),
    share('--column-share <share>', 'the share of the predictors on offer to a split'),
    amount('--leaf-l2 <amount>', 'shrinks the values of small leaves'),
    amount('--factor-penalty <times>', 'holds back splits on factors with many levels; 0 for none'),
    share('--learning-rate <share>', 'boost: how much of each tree is added'),
    new Option(
      '--validation <share>',
      'boost: the share of the rows held out to tell when to stop; 0 for none',
    ).argParser(within(fraction, (n) => n < 1, 'below 1')),
    new Option('--validate-on <rows>', 'boost: which rows are held out').choices(['random', 'last']),
    count('--patience <rounds>', 'boost: stop after this many rounds that do no better'),
    new Option('--seed <number>', 'the same seed gives the same trees').argParser(wholeNumber),
    amount('--tree-memory <megabytes>', 'binned rows beyond this are kept on disk'),
  ];
}

/** Adds the flags of `--model boost` and `--model forest`. They have no defaults here, since those suit the table. */
export function addTreeOptions(command: Command): Command {
  for (const option of options())
    command.addOption(option.helpGroup('Trees (the defaults suit the size of the table):'));
  return command;
}

/** The `trees` option of a fit: those of the tree flags that were given. */
export function treeOptionsOf(flags: TreeFlags): TreeOptions {
  const names = options().map((option) => option.attributeName() as keyof TreeFlags);
  const given = names.filter((name) => flags[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name === 'treeMemory' ? 'memoryMegabytes' : name, flags[name]]));
}

const REGRESSION_FLAGS = ['--l2', '--missing', '--reference', '--constant', '--cube', '--max-iterations'];

/** Says which of the flags that were given belong to another kind of model. */
export function warnOfIdleFlags(flags: { readonly model?: ModelKind }): void {
  const { model = 'logit' } = flags;
  const isTrees = model === 'forest' || model === 'boost';
  const others = isTrees ? REGRESSION_FLAGS.map((flag) => new Option(flag)) : options();
  const idle = others.filter((option) => Reflect.get(flags, option.attributeName()) !== undefined);
  if (idle.length > 0)
    console.error(`Warning: --model ${model} makes no use of ${idle.map(({ long }) => long).join(', ')}.`);
}
