export interface Coefficient {
  /** Such as `(Intercept)`, `Distance`, `Carrier=UA`, `Carrier=UA:Distance` or `is.na(Distance)`. */
  readonly term: string;
  /** Null for a column that was dropped, with the reason in `dropped`. */
  readonly estimate: number | null;
  readonly stdError?: number | null;
  /** z for a logit, t for a linear model. */
  readonly statistic?: number | null;
  readonly pValue?: number | null;
  readonly dropped?: 'reference' | 'aliased' | 'constant';
  /** Its true estimate is infinite: the figure shows only where the iterations stopped. */
  readonly separated?: true;
  /** The training rows at this level, for a term made of factors. */
  readonly rows?: number;
}

/** A figure that does not exist, such as R² for a constant response, is null. */
export interface RegressionReport {
  readonly model: 'logit' | 'linear';
  readonly formula: string;
  /** For a logit whose response is not 0 and 1: the value whose chance it models. */
  readonly positiveClass?: string;
  /** The rows that were fitted. */
  readonly rows: number;
  /** The rows left out for a missing value. */
  readonly rowsMissing: number;
  readonly rowsZeroWeight: number;
  readonly iterations: number;
  readonly converged: boolean;
  readonly deviance: number;
  readonly nullDeviance: number;
  readonly degreesOfFreedom: { readonly model: number; readonly residual: number; readonly null: number };
  readonly aic: number | null;
  readonly conditionNumber: number | null;
  readonly l2: number;
  readonly rSquared?: number | null;
  readonly adjustedRSquared?: number | null;
  readonly residualStandardError?: number | null;
  readonly fStatistic?: number | null;
  readonly fPValue?: number | null;
  readonly coefficients: readonly Coefficient[];
  /** With `cube`: the response's mean at each level of the first term. */
  readonly cube?: readonly { readonly term: string; readonly mean: number | null; readonly rows: number }[];
  /** How the model scores a level that training did not have. */
  readonly unseenLevels: string;
  readonly warnings: readonly string[];
}
