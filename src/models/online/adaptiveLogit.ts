export interface AdaptiveLogitSettings {
  /** About how far the first updates move a weight. */
  readonly rate: number;
  /** The sum of squared gradients that each weight starts with. */
  readonly damping: number;
  /** The share of that sum that each update keeps. Below 1, steps never shrink to nothing, and drift is followed. */
  readonly memory: number;
}

/**
 * A logit on indicator features, learned one example at a time by AdaGrad: each weight has its own step, which shrinks
 * with the gradients that it has seen. An example is the list of the features that are on.
 */
export class AdaptiveLogit {
  /** Weight, then sum of squared gradients, for each feature: side by side, they share a cache line. */
  private cells: Float64Array;

  constructor(
    private readonly settings: AdaptiveLogitSettings,
    snapshot?: Float64Array,
  ) {
    this.cells = new Float64Array(snapshot ?? []);
  }

  /** Makes room for the features numbered below `count`. */
  reserve(count: number): void {
    if (2 * count <= this.cells.length) return;
    const cells = new Float64Array(2 * (count + (count >> 3)));
    cells.set(this.cells);
    this.cells = cells;
  }

  weight(feature: number): number {
    return this.cells[2 * feature];
  }

  /** The mean weight of a run of features. Each counts by its squared gradients, which grow with its examples. */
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
    const { cells } = this;
    let logOdds = offset;
    for (let i = 0; i < features.length; i++) logOdds += cells[2 * features[i]];
    return 1 / (1 + Math.exp(-logOdds));
  }

  learn(features: readonly number[], offset: number, label: 0 | 1): void {
    const { cells } = this;
    const { rate, damping, memory } = this.settings;
    const error = label - this.predict(features, offset);
    const squared = error * error;
    const step = rate * error;
    for (let i = 0; i < features.length; i++) {
      const at = 2 * features[i];
      const squares = memory * cells[at + 1] + squared;
      cells[at + 1] = squares;
      cells[at] += step / Math.sqrt(damping + squares);
    }
  }

  snapshot(): Float64Array {
    return this.cells.slice();
  }
}
