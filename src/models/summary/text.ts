import { alignedLines, count, counted, figure } from '../figures.js';
import type { FactorSummary, GroupSummary, Statistics, Summary } from './summarize.js';
import { MAX_CELLS } from './tally.js';

const MOST_LEVELS_SHOWN = 31;
const COMMONEST_SHOWN = 10;
const HEADINGS = ['Valid', 'Missing', 'Mean', 'Std. dev.', 'Min', 'Max'];

function statisticsCells({ valid = 0, missing = 0, mean, sd, min, max }: Partial<Statistics>): string[] {
  return [count(valid), count(missing), figure(mean), figure(sd, 8), figure(min), figure(max)];
}

function variableCells(variable: Summary['variables'][number]): string[] {
  if (variable.kind === 'number') return [variable.name, 'number', ...statisticsCells(variable)];
  const levels =
    variable.levelCount === null ? `over ${count(MAX_CELLS)} levels` : counted(variable.levelCount, 'level');
  return [variable.name, `factor, ${levels}`, count(variable.valid), count(variable.missing)];
}

function levelLines({ name, levels }: FactorSummary): string[] {
  const all = levels.length <= MOST_LEVELS_SHOWN;
  const shown = all ? levels : levels.toSorted((a, b) => b.count - a.count).slice(0, COMMONEST_SHOWN);
  const lines = alignedLines([[name, 'Count'], ...shown.map((level) => [level.level, count(level.count)])]);
  return all ? lines : [...lines, `(the ${shown.length} commonest of ${count(levels.length)}; --json lists all)`];
}

function groupLines({ number, factors, cells }: GroupSummary): string[] {
  const rows = cells.map((cell) => [
    ...cell.levels.map((level) => level ?? '(missing)'),
    ...(number === undefined ? [count(cell.count)] : statisticsCells(cell)),
  ]);
  const headings = [...factors, ...(number === undefined ? ['Count'] : HEADINGS)];
  return [`${number ?? 'Rows'} by ${factors.join(' and ')}`, ...alignedLines([headings, ...rows], [...factors.keys()])];
}

export function summaryText({ rows, variables, groups }: Summary): string {
  const table = [['Name', 'Type', ...HEADINGS], ...variables.map(variableCells)];
  const sections = [
    [counted(rows, 'row')],
    ...(variables.length > 0 ? [alignedLines(table, [0, 1])] : []),
    ...variables.flatMap((variable) =>
      variable.kind === 'factor' && variable.levelCount ? [levelLines(variable)] : [],
    ),
    ...groups.map(groupLines),
  ];
  return sections.map((lines) => lines.join('\n')).join('\n\n');
}
