import { Slopes, type Runs } from './slopes.js';

export interface AdaptiveLogitSettings {
  /** About how far the first updates move a weight. */
  readonly rate: number;
  /** The sum of squared gradients that each weight starts with. */
  readonly damping: number;
  /** The share of that sum that each update keeps. Below 1, steps never shrink to nothing, and drift is followed. */
  readonly memory: number;
  /** Bins that share a slope. Each then only bends the line, at a `rate` of its own. */
  readonly runs?: Runs & { readonly rate: number; readonly slopeRate: number };
}

export interface AdaptiveLogitSnapshot {
  readonly weights: Float64Array;
  readonly slopes: Float64Array;
}

const NO_RUNS = { first: 0, count: 0, bins: 0, rate: 0, slopeRate: 0 };

/**
 * A logit on indicator features, learned one example at a time by AdaGrad: each weight has its own step, which shrinks
 * with the gradients that it has seen. An example is the list of the features that are on.
 */
export class AdaptiveLogit {
  /** Weight, then sum of squared gradients, for each feature: side by side, they share a cache line. */
  private cells: Float64Array;
  private readonly slopes: Slopes;

  constructor(
    private readonly settings: AdaptiveLogitSettings,
    snapshot?: AdaptiveLogitSnapshot,
  ) {
    this.cells = new Float64Array(snapshot?.weights ?? []);
    this.slopes = new Slopes(settings.runs ?? NO_RUNS, snapshot?.slopes);
  }

  /** Makes room for the features numbered below `count`. */
  reserve(count: number): void {
    if (2 * count <= this.cells.length) return;
    const cells = new Float64Array(2 * (count + (count >> 3)));
    cells.set(this.cells);
    this.cells = cells;
  }

  /** What a feature adds to the log-odds. */
  weight(feature: number): number {
    return this.cells[2 * feature] + this.slopes.effect(feature);
  }

  /** The mean weight of a run of features, slope aside. Each counts by its squared gradients, which grow with its examples. */
  typicalWeight(first: number, count: number): number {
    let sum = 0;
    let total = 0;
    for (let at = 2 * first; at < 2 * (first + count); at += 2) {
      sum += this.cells[at] * this.cells[at + 1];
      total += this.cells[at + 1];
    }
    return total > 0 ? sum / total : 0;
  }

  predict(features: readonly number[], offset: number): number {
    const { cells, slopes } = this;
    let logOdds = offset;
    if (this.settings.runs) {
      for (let i = 0; i < features.length; i++) logOdds += cells[2 * features[i]] + slopes.effect(features[i]);
    } else {
      for (let i = 0; i < features.length; i++) logOdds += cells[2 * features[i]];
    }
    return 1 / (1 + Math.exp(-logOdds));
  }

  learn(features: readonly number[], offset: number, label: 0 | 1): void {
    const { cells } = this;
    const { rate, damping, memory, runs = NO_RUNS } = this.settings;
    const { first, rate: binRate } = runs;
    const runsEnd = first + runs.count * runs.bins;
    const error = label - this.predict(features, offset);
    const squared = error * error;
    if (runs.count > 0) this.slopes.learn(features, error, runs.slopeRate, damping, memory);
    for (let i = 0; i < features.length; i++) {
      const feature = features[i];
      const at = 2 * feature;
      const squares = memory * cells[at + 1] + squared;
      cells[at + 1] = squares;
      cells[at] += ((feature >= first && feature < runsEnd ? binRate : rate) * error) / Math.sqrt(damping + squares);
    }
  }

  snapshot(): AdaptiveLogitSnapshot {
    return { weights: this.cells.slice(), slopes: this.slopes.snapshot() };
  }
}
