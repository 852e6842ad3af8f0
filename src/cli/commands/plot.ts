import { Option } from 'commander';
import type { Command } from 'commander';
import { SCATTER_LINES } from '../../charts/plot/options.js';
import type { PlotOptions, PlotResult } from '../../charts/plot/options.js';
import { plot } from '../../charts/plot/plot.js';
import { addTableOptions } from '../tableOptions.js';
import { printResult, watchTerminal } from '../terminal.js';
import { commaList, positiveInteger } from '../values.js';

const FACET = ['--facet <column>', 'draw a panel for each value of this column'] as const;

function asText({ out, rows, rowsMissing }: PlotResult): string {
  const missing = rowsMissing > 0 ? ` Left out for a missing value: ${rowsMissing.toLocaleString('en-US')}.` : '';
  return `Wrote ${out}. Rows drawn: ${rows.toLocaleString('en-US')}.${missing}`;
}

function defineKind(parent: Command, kind: PlotOptions['kind'], description: string): Command {
  return addTableOptions(parent.command(kind).description(description))
    .requiredOption('--out <file>', 'a name that ends in .svg, .png or .html')
    .option('--overwrite', 'replace the file if it exists')
    .option('--title <text>', 'the heading')
    .option('--width <pixels>', 'of the whole picture', positiveInteger)
    .option('--height <pixels>', 'of the whole picture', positiveInteger)
    .action(async (flags: PlotOptions & { json?: boolean }) => {
      printResult(flags, await plot({ ...flags, kind } as PlotOptions, watchTerminal()), asText);
    });
}

export function definePlot(program: Command): void {
  const parent = program.command('plot').description('draw a ROC curve, calibration, a histogram or a scatter plot');
  const curves = [
    defineKind(parent, 'roc', 'how well probabilities rank the rows'),
    defineKind(parent, 'calibration', 'whether probabilities mean what they say'),
  ];
  for (const command of curves) {
    command
      .requiredOption('--actual <column>', 'the outcome, with two values')
      .requiredOption('--predicted <column,...>', 'probabilities; each column gets a curve', commaList);
  }
  defineKind(parent, 'histogram', 'how the values of a column are spread')
    .requiredOption('--x <column>', 'numbers are counted in bins, and text by value')
    .option('--bins <n>', 'about how many bins (default: 40)', positiveInteger)
    .option(...FACET);
  defineKind(parent, 'scatter', 'one number column against another')
    .requiredOption('--x <column>', 'across')
    .requiredOption('--y <column>', 'up')
    .addOption(new Option('--line <kind>', 'least squares, y = x, or no line').choices(SCATTER_LINES).default('fit'))
    .option(...FACET);
}
