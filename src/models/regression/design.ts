import { z } from 'zod';

/** The Hessian of this many columns takes 100 MB. */
export const MAX_COLUMNS = 5000;

const variableSchema = z.discriminatedUnion('type', [
  /** A missing value, in a row that is kept, becomes the mean. */
  z.object({ type: z.literal('number'), column: z.string(), mean: z.number() }),
  /** A null level takes the rows with no value. `shares` are the levels' parts of the training weight. */
  z.object({
    type: z.literal('factor'),
    column: z.string(),
    levels: z.array(z.string().nullable()).min(1),
    shares: z.array(z.number().min(0)),
  }),
  /** 1 where the column has no value, else 0. */
  z.object({ type: z.literal('missing'), column: z.string(), mean: z.number() }),
]);

export const variablesSchema = z.array(variableSchema);
export type DesignVariable = z.infer<typeof variableSchema>;

/**
 * A term is a list of variables. Its factors pick a cell, the first varying fastest, and its other variables
 * multiply to the value in that cell. A term with no factor has one cell.
 */
export type Term = readonly number[];

export function levelCount(variable: DesignVariable): number {
  return variable.type === 'factor' ? variable.levels.length : 1;
}

export function cellCount(variables: readonly DesignVariable[], term: Term): number {
  return term.reduce((cells, index) => cells * levelCount(variables[index]), 1);
}

/** The level of each of a term's variables in one cell; 0 for those that are not factors. */
export function levelsInCell(variables: readonly DesignVariable[], term: Term, cell: number): number[] {
  return term.map((index) => {
    const levels = levelCount(variables[index]);
    const level = cell % levels;
    cell = (cell - level) / levels;
    return level;
  });
}

export function cellName(variables: readonly DesignVariable[], term: Term, levels: readonly number[]): string {
  const parts = term.map((index, at) => {
    const variable = variables[index];
    if (variable.type === 'factor') return `${variable.column}=${variable.levels[levels[at]] ?? '(missing)'}`;
    return variable.type === 'missing' ? `is.na(${variable.column})` : variable.column;
  });
  return parts.join(':') || '(Intercept)';
}

export const designSchema = z
  .object({
    family: z.enum(['logit', 'linear']),
    /** With `positive`, the response is 1 at that level and 0 at any other. */
    response: z.object({ column: z.string(), positive: z.string().nullable() }),
    weights: z.string().nullable(),
    /** A row is left out if one of these has no value. */
    required: z.array(z.string()),
    variables: variablesSchema,
    /** The first is the empty term, a column of ones. `centre` is taken from the value of a term without factors. */
    terms: z.array(z.object({ variables: z.array(z.int().min(0)), centre: z.number() })),
  })
  .refine(({ terms }) => terms[0]?.variables.length === 0, 'The first term must be the empty one')
  .refine(({ variables, terms }) => terms.every((term) => term.variables.every((index) => index < variables.length)), {
    error: 'A term names an unknown variable',
    abort: true,
  })
  .refine(
    ({ variables, terms }) => terms.reduce((sum, term) => sum + cellCount(variables, term.variables), 0) <= MAX_COLUMNS,
    'The design has too many columns',
  );

/** How rows become numbers. It has a slot for every cell of every term, reference levels included. */
export type Design = z.infer<typeof designSchema>;
