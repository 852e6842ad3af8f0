import { alignedLines, count, counted, figure } from '../figures.js';
import type { HeldOutFigures } from './heldOut.js';
import type { Task, TreeKind, TreeSettings } from './options.js';

export interface Importance {
  readonly input: string;
  /** Its share of all that the splits gained. */
  readonly share: number;
  readonly splits: number;
}

export interface TreeReport {
  readonly model: TreeKind;
  readonly task: Task;
  readonly formula: string;
  /** For a response that is a factor, the levels that stand for 0 and 1. */
  readonly classes?: readonly [string, string];
  /** The rows that were used, for training or for validation. */
  readonly rows: number;
  /** The rows left out for a missing response or weight. A missing predictor leaves no row out. */
  readonly rowsMissing: number;
  readonly rowsZeroWeight: number;
  /** The trees in the model, and their leaves. */
  readonly trees: number;
  readonly leaves: number;
  /** The options, with the defaults that were chosen for this table. */
  readonly settings: TreeSettings;
  /** Boosting with rows held out. `losses` has the log loss, or the RMSE, after each round that was grown. */
  readonly validation?: HeldOutFigures & { readonly stoppedEarly: boolean; readonly losses: readonly number[] };
  /** A forest: each row as predicted by the trees that did not draw it. */
  readonly outOfBag?: HeldOutFigures;
  /** The most important first. */
  readonly importance: readonly Importance[];
  /** The predictors that have one value in every row, or none in any. The model does not read them. */
  readonly constant: readonly string[];
  /** How the model scores a level that training did not have. */
  readonly unseenLevels: string;
  readonly warnings: readonly string[];
}

const SHOWN_INPUTS = 25;
const FIGURES = {
  auc: 'AUC',
  logLoss: 'log loss',
  brier: 'Brier',
  errorRate: 'error rate',
  rmse: 'RMSE',
  rSquared: 'R²',
};

function figuresText(figures: HeldOutFigures): string {
  return Object.entries(FIGURES)
    .flatMap(([key, label]) => {
      const value = figures[key as keyof typeof FIGURES];
      return typeof value === 'number' ? [`${label} ${figure(value, 4)}`] : [];
    })
    .join(', ');
}

function importanceLines(importance: readonly Importance[]): string[] {
  const shown = importance.slice(0, SHOWN_INPUTS);
  const rows = shown.map(({ input, share, splits }) => [input, `${(100 * share).toFixed(1)}%`, count(splits)]);
  return [
    ...alignedLines([['Predictor', 'Importance', 'Splits'], ...rows]),
    ...(importance.length > shown.length ? [`and ${importance.length - shown.length} more, listed by --json`] : []),
  ];
}

export function treeReportText(report: TreeReport): string {
  const { settings, validation, outOfBag } = report;
  const lines = [
    `${report.model === 'boost' ? 'Boosted trees' : 'Random forest'} for ${report.task}: ${report.formula}`,
    report.classes && `Predicts the probability of ${report.classes[1]}, against ${report.classes[0]}.`,
    `Used ${counted(report.rows, 'row')}.` +
      (report.rowsMissing > 0 ? ` Left out ${counted(report.rowsMissing, 'row')} with no response or weight.` : '') +
      (report.rowsZeroWeight > 0 ? ` Left out ${counted(report.rowsZeroWeight, 'row')} of weight 0.` : ''),
    `${counted(report.trees, 'tree')} of depth up to ${settings.depth}, with ${count(report.leaves)} leaves` +
      ` in all. Seed ${settings.seed}.`,
    validation?.stoppedEarly && `Stopped early: ${counted(settings.patience, 'more round')} did no better.`,
    validation &&
      `Validation, on ${settings.validateOn === 'last' ? 'the last' : 'a random'} ${counted(validation.rows, 'row')}: ` +
        figuresText(validation),
    outOfBag && `Out of bag, on ${counted(outOfBag.rows, 'row')}: ${figuresText(outOfBag)}`,
    report.constant.length > 0 && `Not used, being constant or empty: ${report.constant.join(', ')}.`,
    '',
    ...importanceLines(report.importance),
  ];
  return `${lines.filter((line) => typeof line === 'string').join('\n')}\n`;
}
