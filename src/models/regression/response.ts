import { InputError } from '../../system/errors.js';
import { count } from '../figures.js';
import type { Formula, Variable } from '../formula/parse.js';
import type { Cell } from '../summary/cells.js';
import type { Design } from './design.js';
import { notBinary } from './survey.js';

export interface Response {
  readonly column: string;
  readonly classes?: readonly [string, string];
  readonly weight: number;
  readonly mean: number;
  /** The deviance of the model that predicts the mean for every row. */
  readonly devianceAtMean: number;
  /** The deviance of the model with no coefficients. */
  readonly devianceAtZero: number;
}

export function responseOf({ response, text }: Formula, family: Design['family']): Variable {
  if (!response) throw new InputError(`The formula needs a response before the ~, as in: ArrDelay ${text.trim()}`);
  if (family === 'linear' && response.factor) {
    throw new InputError(
      `A linear model needs numbers as its response, but ${response.column} is a factor.\n` +
        'If a word in it marks a missing value, name that with --na. For two classes, use --model logit.',
    );
  }
  return response;
}

export function describeLinear({ column }: Variable, [{ weight, mean, squares, min, max }]: readonly Cell[]): Response {
  if (min === max) throw new InputError(`The response ${column} is constant: it is ${min} in every row that is used.`);
  return { column, weight, mean, devianceAtMean: squares, devianceAtZero: squares + weight * mean ** 2 };
}

export function describeBinary({ column, factor }: Variable, cells: readonly Cell[]): Response {
  const values = cells.map(({ levels }) => levels[0] as string);
  if (values.length === 1) {
    throw new InputError(
      `The response ${column} is constant: it is ${values[0]} in every row that is used.\nA logit needs both outcomes.`,
    );
  }
  if (values.length > 2)
    throw notBinary(column, `${count(values.length)} values, from ${values[0]} to ${values.at(-1)}`);
  if (!factor && values.join() !== '0,1') {
    throw new InputError(
      `A logit needs a binary response, 0 and 1, but ${column} has ${values.join(' and ')}.\n` +
        `Write F(${column}) to model the chance of ${values[1]}.`,
    );
  }
  const [no, yes] = cells.map(({ weight }) => weight);
  const weight = no + yes;
  return {
    column,
    ...(factor && { classes: [values[0], values[1]] }),
    weight,
    mean: yes / weight,
    devianceAtMean: -2 * (no * Math.log(no / weight) + yes * Math.log(yes / weight)),
    devianceAtZero: 2 * Math.LN2 * weight,
  };
}
