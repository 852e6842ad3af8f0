import { InputError } from '../../system/errors.js';
import { count } from '../figures.js';
import type { FitSettings } from '../fitOptions.js';
import type { Formula, Variable } from '../formula/parse.js';
import type { Cell } from '../summary/cells.js';
import { cellCount, type Design, type DesignVariable, MAX_COLUMNS, type Term } from './design.js';
import type { Response } from './response.js';
import type { Survey } from './survey.js';

/** A formula, fitted to what the data holds. */
export interface Plan {
  readonly design: Design;
  /** The survey's cells for each of the design's variables. */
  readonly cells: readonly (readonly Cell[])[];
  readonly intercept: boolean;
  /** With `cube`, the design's second term takes the place of the intercept. */
  readonly cube: boolean;
  /** The predictors that were dropped for having one value, or none. */
  readonly constants: readonly string[];
}

/** Null if there is no value, and undefined if there are several, where being missing counts as one. */
function onlyValue({ factor }: Variable, cells: readonly Cell[] | undefined): string | number | null | undefined {
  if (!cells) return null;
  if (factor) return cells.length === 1 ? cells[0].levels[0] : undefined;
  const [{ rows, valid, min, max }] = cells;
  if (valid === 0) return null;
  return min === max && valid === rows ? min : undefined;
}

function findConstants(formula: Formula, survey: Survey, settings: FitSettings): Map<Variable, string | number | null> {
  const constants = new Map<Variable, string | number | null>();
  for (const variable of formula.variables) {
    const value = onlyValue(variable, survey.cells.get(variable));
    const servesAsIntercept = !formula.intercept && typeof value === 'number' && value !== 0;
    if (value === undefined || servesAsIntercept) continue;
    if (settings.constant === 'refuse') {
      const cause =
        value === null
          ? 'has no values in the rows that are used'
          : `is constant: it is ${value} in every row that is used`;
      throw new InputError(`${variable.column} ${cause}.\nTake it out of the formula, or use --constant drop.`);
    }
    constants.set(variable, value);
  }
  return constants;
}

function designVariable({ column, factor }: Variable, cells: readonly Cell[], weight: number): DesignVariable {
  if (!factor) return { type: 'number', column, mean: cells[0].mean };
  const levels = cells.map((cell) => cell.levels[0]);
  return { type: 'factor', column, levels, shares: cells.map((cell) => cell.weight / weight) };
}

function withCubeFirst({ terms, leadingTerm }: Formula): Formula['terms'] {
  if (terms.length === 0 || !terms[leadingTerm].every(({ factor }) => factor)) {
    throw new InputError('--cube needs a factor as the first term of the formula.\nWrite F(x) to use a number as one.');
  }
  return [terms[leadingTerm], ...terms.toSpliced(leadingTerm, 1)];
}

function checkWidth(variables: readonly DesignVariable[], terms: readonly Term[]): void {
  const sizes = terms.map((term) => cellCount(variables, term));
  const total = sizes.reduce((sum, size) => sum + size);
  if (total <= MAX_COLUMNS) return;
  const most = sizes.reduce((a, b) => Math.max(a, b));
  const widest = terms[sizes.indexOf(most)].map((index) => variables[index].column).join(':');
  const cause = most > 1 ? `${widest} has too many levels: ${count(most)}` : 'The formula has too many terms';
  throw new InputError(
    `${cause}. The model would have ${count(total)} columns, and the limit is ${count(MAX_COLUMNS)}.\n` +
      'Take a term out of the formula, or group rare levels with `transform --sql`.',
  );
}

export function planDesign(
  family: Design['family'],
  formula: Formula,
  response: Response,
  survey: Survey,
  settings: FitSettings,
): Plan {
  const constants = findConstants(formula, survey, settings);
  // A product with a constant is a product of the rest, unless that constant is zero or unknown.
  const vanishes = (variable: Variable) => constants.get(variable) === null || constants.get(variable) === 0;
  const written = settings.cube ? withCubeFirst(formula) : formula.terms;
  const reduced = written.map((term) =>
    term.some(vanishes) ? [] : term.filter((variable) => !constants.has(variable)),
  );
  const cube = settings.cube && reduced[0].length > 0;
  const intercept = settings.cube ? !cube : formula.intercept;

  const used = formula.variables.filter((variable) => reduced.some((term) => term.includes(variable)));
  const cells = used.map((variable) => survey.cells.get(variable) ?? []);
  const variables = used.map((variable, at) => designVariable(variable, cells[at], response.weight));
  const indexed = [[], ...reduced].map((term) => term.map((variable) => used.indexOf(variable)));
  const terms = [...new Map(indexed.map((term) => [term.join(), term])).values()];
  used.forEach(({ column, factor }, at) => {
    const [{ valid, rows, weight }] = cells[at];
    if (factor || valid === rows) return;
    terms.push([variables.push({ type: 'missing', column, mean: 1 - weight / response.weight }) - 1]);
    cells.push([]);
  });
  if (terms.length === 1 && !intercept)
    throw new InputError('The formula has no terms and no intercept: there is nothing to fit.');
  checkWidth(variables, terms);

  const centreOf = (term: Term) => {
    const numbers = term.map((index) => variables[index]).filter((variable) => variable.type === 'number');
    const centred = intercept && term.length > 0 && numbers.length === term.length;
    return centred ? numbers.reduce((product, { mean }) => product * mean, 1) : 0;
  };
  const design: Design = {
    family,
    response: { column: response.column, positive: response.classes?.[1] ?? null },
    weights: settings.weights ?? null,
    required: [...survey.required],
    variables,
    terms: terms.map((term) => ({ variables: term, centre: centreOf(term) })),
  };
  return { design, cells, intercept, cube, constants: [...constants.keys()].map(({ column }) => column) };
}
