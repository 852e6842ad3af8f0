import { InputError } from '../../system/errors.js';
import { finiteOrNull } from '../figures.js';
import { ScoreCounts } from './scoreCounts.js';

/** The rates when every score at or above the threshold is called positive. The first point's threshold is null. */
export interface RocPoint {
  readonly threshold: number | null;
  readonly falsePositiveRate: number;
  readonly truePositiveRate: number;
}

/** The rows with a probability in [from, to): their mean probability, and the share that was positive. */
export interface CalibrationBin {
  readonly from: number;
  readonly to: number;
  readonly rows: number;
  readonly predicted: number;
  readonly actual: number;
}

export interface Confusion {
  readonly threshold: number;
  readonly truePositives: number;
  readonly falsePositives: number;
  readonly trueNegatives: number;
  readonly falseNegatives: number;
  readonly accuracy: number | null;
  readonly precision: number | null;
  readonly recall: number | null;
}

/** With no rows every figure is null, and so is the AUC with one class. */
export interface ClassificationEvaluation {
  readonly rows: number;
  readonly rowsMissing: number;
  readonly positives: number;
  readonly auc: number | null;
  readonly logLoss: number | null;
  readonly brier: number | null;
  /** The mean gap between predicted and actual over the bins, weighted by their rows. */
  readonly calibrationError: number | null;
  readonly roc: readonly RocPoint[];
  /** The bins that have rows. */
  readonly calibration: readonly CalibrationBin[];
  readonly confusion: Confusion;
}

export interface ClassificationOptions {
  /** A probability at or above it is called positive. The default is 0.5. */
  readonly threshold?: number;
  /** Of equal width. The default is 10. */
  readonly calibrationBins?: number;
  /** About the most points of the ROC table. The AUC uses every score. The default is 200. */
  readonly rocPoints?: number;
  readonly scratch?: string;
  /** The scores of each class that are sorted in memory at once. */
  readonly runLength?: number;
}

/** Keeps one confident miss from making the log loss infinite. */
const LEAST_PROBABILITY = 1e-15;

/** Measures probabilities against outcomes, exactly and in bounded memory. The order of the rows does not matter. */
export class ClassificationEvaluator {
  private readonly scores: ScoreCounts;
  private rows = 0;
  private rowsMissing = 0;
  private positives = 0;

  constructor(private readonly options: ClassificationOptions = {}) {
    this.scores = new ScoreCounts(options.scratch, options.runLength);
  }

  /** A row where either is NaN is counted as missing. */
  add(actual: ArrayLike<number>, predicted: ArrayLike<number>): void {
    for (let row = 0; row < actual.length; row++) this.addOne(actual[row], predicted[row]);
  }

  addOne(actual: number, predicted: number): void {
    if (Number.isNaN(actual) || Number.isNaN(predicted)) {
      this.rowsMissing++;
      return;
    }
    if (actual !== 0 && actual !== 1) throw new InputError(`An outcome must be 0 or 1, but one is ${actual}.`);
    if (!(predicted >= 0 && predicted <= 1)) {
      throw new InputError(`A probability must be between 0 and 1, but one is ${predicted}.`);
    }
    this.scores.add(actual, predicted);
    this.rows++;
    this.positives += actual;
  }

  /** Gives the result and removes what was spilled. */
  finish(): ClassificationEvaluation {
    try {
      return this.measure();
    } finally {
      this.close();
    }
  }

  close(): void {
    this.scores.close();
  }

  private measure(): ClassificationEvaluation {
    const { threshold = 0.5, calibrationBins = 10, rocPoints = 200 } = this.options;
    const { rows, rowsMissing, positives } = this;
    const negatives = rows - positives;
    const bins = Array.from({ length: calibrationBins }, () => ({ rows: 0, predicted: 0, actual: 0 }));
    const roc: RocPoint[] = [];
    const sums = { negatives: 0, positives: 0, wins: 0, loss: 0, squares: 0, trueNegatives: 0, falseNegatives: 0 };
    let [bin, nextPoint] = [0, 0];

    this.scores.forEach((score, no, yes) => {
      // Points are spaced evenly along the curve, so that a rare class is drawn as finely as a common one.
      const travelled = sums.negatives / negatives + sums.positives / positives;
      if (travelled >= nextPoint || no / negatives + yes / positives >= 2 / rocPoints) {
        const falsePositiveRate = (negatives - sums.negatives) / negatives;
        roc.push({ threshold: score, falsePositiveRate, truePositiveRate: (positives - sums.positives) / positives });
        nextPoint = travelled + 2 / rocPoints;
      }
      sums.wins += yes * (sums.negatives + no / 2);
      sums.negatives += no;
      sums.positives += yes;
      if (yes > 0) sums.loss -= yes * Math.log(Math.max(score, LEAST_PROBABILITY));
      if (no > 0) sums.loss -= no * Math.log(Math.max(1 - score, LEAST_PROBABILITY));
      sums.squares += yes * (1 - score) ** 2 + no * score ** 2;
      if (score < threshold) [sums.trueNegatives, sums.falseNegatives] = [sums.negatives, sums.positives];
      while (bin + 1 < calibrationBins && score >= (bin + 1) / calibrationBins) bin++;
      bins[bin].rows += no + yes;
      bins[bin].predicted += (no + yes) * score;
      bins[bin].actual += yes;
    });

    const bothClasses = positives > 0 && negatives > 0;
    const gaps = bins.reduce((sum, { predicted, actual }) => sum + Math.abs(predicted - actual), 0);
    return {
      rows,
      rowsMissing,
      positives,
      auc: finiteOrNull(sums.wins / (positives * negatives)),
      logLoss: finiteOrNull(sums.loss / rows),
      brier: finiteOrNull(sums.squares / rows),
      calibrationError: finiteOrNull(gaps / rows),
      roc: bothClasses ? [{ threshold: null, falsePositiveRate: 0, truePositiveRate: 0 }, ...roc.reverse()] : [],
      calibration: bins
        .map(({ rows, predicted, actual }, at) => ({
          from: at / calibrationBins,
          to: (at + 1) / calibrationBins,
          rows,
          predicted: predicted / rows,
          actual: actual / rows,
        }))
        .filter(({ rows }) => rows > 0),
      confusion: this.confusion(threshold, sums.trueNegatives, sums.falseNegatives),
    };
  }

  private confusion(threshold: number, trueNegatives: number, falseNegatives: number): Confusion {
    const truePositives = this.positives - falseNegatives;
    const falsePositives = this.rows - this.positives - trueNegatives;
    return {
      threshold,
      truePositives,
      falsePositives,
      trueNegatives,
      falseNegatives,
      accuracy: finiteOrNull((truePositives + trueNegatives) / this.rows),
      precision: finiteOrNull(truePositives / (truePositives + falsePositives)),
      recall: finiteOrNull(truePositives / this.positives),
    };
  }
}
