import { z } from 'zod';
import { cellCount, variablesSchema } from './design.js';

export const REGRESSION_VERSION = 1;

export const UNSEEN_LEVELS =
  "A level that training did not have gets the mean effect of its factor's levels, weighted as in training.";

export const documentSchema = z
  .object({
    format: z.literal('groundstop-model'),
    version: z.literal(REGRESSION_VERSION),
    kind: z.enum(['logit', 'linear']),
    formula: z.string(),
    response: z.string(),
    classes: z.tuple([z.string(), z.string()]).optional(),
    /** With `drop`, a row with a missing input has no prediction. */
    missing: z.enum(['drop', 'indicator']),
    unseenLevels: z.string(),
    variables: variablesSchema,
    intercept: z.number(),
    /** One effect for each cell of the term, the first factor varying fastest; 0 where a column was dropped. */
    terms: z.array(z.object({ variables: z.array(z.int().min(0)).min(1), effects: z.array(z.number()) })),
  })
  .refine(
    ({ variables }) =>
      variables.every((variable) => variable.type !== 'factor' || variable.shares.length === variable.levels.length),
    "a factor's shares do not match its levels",
  )
  .refine(
    ({ variables, terms }) =>
      terms.every(
        (term) =>
          term.variables.every((index) => index < variables.length) &&
          term.effects.length === cellCount(variables, term.variables),
      ),
    "a term's effects do not match its variables",
  );

/** A linear or logit model as it is saved: the intercept, plus each term's effect for the row's cell times its numbers. */
export type RegressionDocument = z.infer<typeof documentSchema>;
