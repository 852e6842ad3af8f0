import { InputError } from '../../system/errors.js';
import { columnNamed } from '../columnNames.js';
import { count, counted } from '../figures.js';
import type { FitSettings } from '../fitOptions.js';
import type { Variable } from '../formula/parse.js';
import { askOnce, type Dataset } from '../passes.js';
import type { Cell, Grouping } from '../summary/cells.js';
import { sortCells } from '../summary/summarize.js';
import { MAX_CELLS, type Tally, tallyKernel } from '../summary/tally.js';

/** What one pass tells of the rows that a fit will use. */
export interface Survey extends Omit<Tally, 'cells' | 'missing'> {
  /** The columns that a row must have, and that some rows lack. */
  readonly required: readonly string[];
  /** The cells of the response and then of each predictor: a level each, in order, or one for a number. */
  readonly cells: ReadonlyMap<Variable, readonly Cell[]>;
}

const groupingOf = ({ column, factor }: Variable): Grouping =>
  factor ? { factors: [column], number: null } : { factors: [], number: column };

function refuseEmpty(dataset: Dataset, tally: Tally, watched: readonly string[], weights: string | undefined): never {
  if (dataset.rows === 0) throw new InputError('There are no rows to fit.\nCheck the input, and any --where.');
  if (tally.rowsZeroWeight > 0)
    throw new InputError(`No rows are left to fit: ${weights} is zero in every complete row.`);
  if (tally.missing[0] === dataset.rows)
    throw new InputError(`No rows are left to fit: the response ${watched[0]} has no values.`);
  const lacking = watched.flatMap((name, at) =>
    tally.missing[at] > 0 ? `${name} in ${count(tally.missing[at])}` : [],
  );
  throw new InputError(
    `No rows are left to fit: each of the ${counted(dataset.rows, 'row')} has a missing value ` +
      `(${lacking.join(', ') || weights}).\nTake such a column out of the formula, or use --missing indicator.`,
  );
}

function checkedCells(dataset: Dataset, variable: Variable, cells: Cell[] | null): Cell[] {
  const { column, factor } = variable;
  if (!cells) {
    const advice = 'Take it out of the formula, or group its values with `transform --sql`.';
    throw new InputError(`${column} has too many levels for a factor: over ${count(MAX_CELLS)}.\n${advice}`);
  }
  if (factor) return sortCells(cells, [columnNamed(column, dataset.columns)]);
  if (!Number.isFinite(cells[0].squares)) {
    throw new InputError(
      `${column} has values that are infinite, or too large to square.\nLeave them out with --where.`,
    );
  }
  return cells;
}

/** Predictors with no value at all are left out of `cells` if `constant` is `drop`, rather than costing every row. */
export async function surveyRows(
  dataset: Dataset,
  response: Variable,
  predictors: readonly Variable[],
  settings: Pick<FitSettings, 'missing' | 'constant' | 'weights'>,
): Promise<Survey> {
  const variables = [response, ...predictors];
  const watched = [...new Set((settings.missing === 'drop' ? variables : [response]).map(({ column }) => column))];
  const setup = {
    groupings: variables.map(groupingOf),
    watched,
    completeRows: true,
    weights: settings.weights ?? null,
  };
  const tally = await askOnce(dataset, tallyKernel, setup);
  if (tally.rows === 0) {
    const present = predictors.filter(({ column }) => tally.missing[watched.indexOf(column)] !== dataset.rows);
    const canDrop = settings.constant === 'drop' && present.length < predictors.length;
    return canDrop
      ? surveyRows(dataset, response, present, settings)
      : refuseEmpty(dataset, tally, watched, settings.weights);
  }
  if (!tally.cells[0]) throw notBinary(response.column, `over ${count(MAX_CELLS)} values`);
  return {
    ...tally,
    required: watched.filter((_, at) => tally.missing[at] > 0),
    cells: new Map(variables.map((variable, at) => [variable, checkedCells(dataset, variable, tally.cells[at])])),
  };
}

export function notBinary(column: string, found: string): InputError {
  return new InputError(
    `A logit needs a binary response, 0 and 1 or two words, but ${column} has ${found}.\n` +
      'Use --model linear, or make a flag with `transform --sql`.',
  );
}
