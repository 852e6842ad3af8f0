import { InputError } from '../../system/errors.js';
import { startMeter, type Watch } from '../../system/work.js';
import type { ColumnInfo } from '../chunk.js';
import { columnNamed } from '../columnNames.js';
import { count, finiteOrNull } from '../figures.js';
import { parseFormula, type Variable } from '../formula/parse.js';
import type { Level } from '../levelCoder.js';
import { sortLevels } from '../levels.js';
import { askOnce, type Dataset } from '../passes.js';
import type { Cell, Grouping } from './cells.js';
import { MAX_CELLS, tallyKernel } from './tally.js';

export interface Statistics {
  readonly valid: number;
  readonly missing: number;
  readonly mean: number | null;
  readonly sd: number | null;
  readonly min: number | null;
  readonly max: number | null;
}

export interface NumberSummary extends Statistics {
  readonly name: string;
  readonly kind: 'number';
}

export interface FactorSummary {
  readonly name: string;
  readonly kind: 'factor';
  readonly valid: number;
  readonly missing: number;
  /** Null, with no levels listed, where there are too many to count. */
  readonly levelCount: number | null;
  readonly levels: readonly { readonly level: string; readonly count: number }[];
}

/** Counts by some factors, or a number's statistics by them. A missing level is null, and comes last. */
export interface GroupSummary {
  readonly term: string;
  readonly number?: string;
  readonly factors: readonly string[];
  readonly cells: readonly ({ readonly levels: readonly Level[]; readonly count: number } & Partial<Statistics>)[];
}

export interface Summary {
  readonly rows: number;
  readonly variables: readonly (NumberSummary | FactorSummary)[];
  readonly groups: readonly GroupSummary[];
}

type Term = readonly Variable[];

const termName = (term: Term) => term.map(({ column }) => column).join(':');

/** In `y ~ A + B`, the response is summarised alone and by each term. */
function termsOf(columns: readonly ColumnInfo[], text = '~ .'): readonly Term[] {
  const { response, terms } = parseFormula(text, columns);
  const all = response ? [[response], ...terms.map((term) => [response, ...term])] : terms;
  const crowded = all.find((term) => term.filter(({ factor }) => !factor).length > 1);
  if (!crowded) return all;
  const advice = `Group by one of them with F(${crowded.findLast(({ factor }) => !factor)?.column}).`;
  throw new InputError(`${termName(crowded)} has more than one number, and a summary takes one a term.\n${advice}`);
}

/** The columns that a summary reads. */
export function summaryColumns(columns: readonly ColumnInfo[], formula?: string): string[] {
  return [...new Set(termsOf(columns, formula).flatMap((term) => term.map(({ column }) => column)))];
}

function statisticsOf(cell: Cell | undefined): Statistics {
  if (!cell?.valid) return { valid: 0, missing: cell?.rows ?? 0, mean: null, sd: null, min: null, max: null };
  const sd = Math.sqrt(cell.squares / (cell.valid - 1));
  const [mean, spread, min, max] = [cell.mean, sd, cell.min, cell.max].map(finiteOrNull);
  return { valid: cell.valid, missing: cell.rows - cell.valid, mean, sd: spread, min, max };
}

/** By the first factor, then the second, and so on. */
export function sortCells(cells: readonly Cell[], factors: readonly ColumnInfo[]): Cell[] {
  const places = factors.map(({ levels: declared }, at) => {
    const sorted = sortLevels(
      cells.map(({ levels }) => levels[at]).filter((level) => level !== null),
      declared,
    );
    const placeOf = new Map<Level, number>(sorted.map((level, place) => [level, place]));
    return (cell: Cell) => placeOf.get(cell.levels[at]) ?? sorted.length;
  });
  return cells.toSorted((a, b) => places.reduce((order, place) => order || place(a) - place(b), 0));
}

function groupOf(term: Term, { factors, number }: Grouping, cells: readonly Cell[] | null): GroupSummary {
  if (!cells) {
    throw new InputError(`${termName(term)} has over ${count(MAX_CELLS)} groups.\nGroup it with \`transform --sql\`.`);
  }
  const row = (cell: Cell) => ({ levels: cell.levels, count: cell.rows, ...(number !== null && statisticsOf(cell)) });
  return { term: termName(term), ...(number !== null && { number }), factors, cells: cells.map(row) };
}

/** Describes each column, or the terms of a formula such as `~ ArrDelay + ArrDelay:DayOfWeek`, in one pass. */
export async function summarize(
  dataset: Dataset,
  { formula }: { readonly formula?: string } = {},
  watch: Watch = {},
): Promise<Summary> {
  const terms = termsOf(dataset.columns, formula);
  const groupings = terms.map((term) => ({
    factors: term.filter(({ factor }) => factor).map(({ column }) => column),
    number: term.find(({ factor }) => !factor)?.column ?? null,
  }));
  const watched = [...new Set(groupings.flatMap(({ factors }) => factors))];
  const meter = startMeter(watch, 'Summarising', 'rows', dataset.rows);
  const setup = { groupings, watched, completeRows: false, weights: null };
  const tally = await askOnce(dataset, tallyKernel, setup).finally(() => meter.done());

  const variables: (NumberSummary | FactorSummary)[] = [];
  const groups: GroupSummary[] = [];
  terms.forEach((term, at) => {
    const factors = groupings[at].factors.map((name) => columnNamed(name, dataset.columns));
    const cells = tally.cells[at] && sortCells(tally.cells[at], factors);
    const name = term[0].column;
    if (term.length > 1) groups.push(groupOf(term, groupings[at], cells));
    else if (!term[0].factor) variables.push({ name, kind: 'number', ...statisticsOf(cells?.[0]) });
    else {
      const missing = tally.missing[watched.indexOf(name)];
      const levels = (cells ?? []).flatMap(({ levels: [level], rows }) =>
        level === null ? [] : { level, count: rows },
      );
      const levelCount = cells && levels.length;
      variables.push({ name, kind: 'factor', valid: tally.rows - missing, missing, levelCount, levels });
    }
  });
  return { rows: tally.rows, variables, groups };
}
