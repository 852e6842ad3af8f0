/** Runs of features that are the ordered bins of numbers. The first bin of each run stands for a missing value. */
export interface Runs {
  readonly first: number;
  readonly count: number;
  readonly bins: number;
}

// The cells of a run.
const SLOPE = 0;
const SQUARES = 1;
const SEEN = 2;
const MEAN = 3;
const VARIANCE = 4;
const SCALE = 5;
const WIDTH = 6;

/**
 * A straight line through each run of bins, so that a bin learns from its neighbours' examples too.
 * A bin's number is standardised by the examples learned so far.
 */
export class Slopes {
  private readonly cells: Float64Array;
  /** For each feature up to the last bin: its place in its run, or 0 if it has no part in a line. */
  private readonly places: Uint8Array;
  private readonly rows: Int32Array;

  constructor({ first, count, bins }: Runs, snapshot?: Float64Array) {
    this.cells = snapshot ? new Float64Array(snapshot) : new Float64Array(count * WIDTH);
    this.places = new Uint8Array(first + count * bins);
    this.rows = new Int32Array(this.places.length);
    for (let i = 0; i < count * bins; i++) {
      this.places[first + i] = i % bins;
      this.rows[first + i] = Math.floor(i / bins) * WIDTH;
    }
  }

  /** What the line adds to the log-odds when `feature` is on. */
  effect(feature: number): number {
    if (feature >= this.places.length || this.places[feature] === 0) return 0;
    const { cells } = this;
    const row = this.rows[feature];
    return cells[row + SLOPE] * (this.places[feature] - cells[row + MEAN]) * cells[row + SCALE];
  }

  /** Learns from one example, of whose features some are bins. */
  learn(features: readonly number[], error: number, rate: number, damping: number, memory: number): void {
    const { cells, places, rows } = this;
    for (let i = 0; i < features.length; i++) {
      const place = features[i] < places.length ? places[features[i]] : 0;
      if (place === 0) continue;
      const row = rows[features[i]];
      const deviation = place - cells[row + MEAN];
      const gradient = error * deviation * cells[row + SCALE];
      const squares = (cells[row + SQUARES] = memory * cells[row + SQUARES] + gradient * gradient);
      cells[row + SLOPE] += (rate * gradient) / Math.sqrt(damping + squares);

      const share = 1 / ++cells[row + SEEN];
      const mean = (cells[row + MEAN] += share * deviation);
      const variance = (cells[row + VARIANCE] += share * (deviation * (place - mean) - cells[row + VARIANCE]));
      // The 1 keeps the first change in a constant column from counting as huge.
      cells[row + SCALE] = 1 / Math.sqrt(1 + variance);
    }
  }

  snapshot(): Float64Array {
    return this.cells.slice();
  }
}
