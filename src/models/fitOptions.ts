import { z } from 'zod';
import { InputError } from '../system/errors.js';
import { MODEL_KINDS } from './model.js';
import { treeOptionsSchema } from './trees/options.js';

/** A fit's request. It is plain data, so it can be stored with a job. */
export const fitOptionsSchema = z.strictObject({
  model: z.enum(MODEL_KINDS).default('logit'),
  formula: z.string(),
  /** A column of weights, zero or more. */
  weights: z.string().optional(),
  /** Leave out rows with a missing predictor, or fill in the mean and add an indicator column. */
  missing: z.enum(['drop', 'indicator']).default('drop'),
  /** What to do with a predictor that has one value, or none. */
  constant: z.enum(['refuse', 'drop']).default('refuse'),
  reference: z.enum(['first', 'last']).default('first'),
  /** Adds `l2` × the sum of squared coefficients, but for the intercept, to the deviance. */
  l2: z.number().min(0).default(0),
  maxIterations: z.int().min(1).default(25),
  /** Gives each level of the first term a coefficient of its own, and no intercept. */
  cube: z.boolean().default(false),
  /** For a forest or boosted trees. Of the options above, these use only the formula and the weights. */
  trees: treeOptionsSchema.optional(),
});

export type FitOptions = z.input<typeof fitOptionsSchema>;
export type FitSettings = z.output<typeof fitOptionsSchema>;

export function fitSettings(options: FitOptions): FitSettings {
  const parsed = fitOptionsSchema.safeParse(options);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(
    `The fit's ${path.length > 0 ? `option ${path.join('.')} is` : 'options are'} wrong. ${message}.`,
  );
}
