import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeScratch, removeScratch } from '../../system/scratch.js';

/** All that the runs of one merge may hold in memory together. */
const MERGE_SCORES = 2 ** 20;

/** Reads one sorted run, from memory or from the spill file. */
class Cursor {
  private at = 0;

  constructor(
    readonly positive: boolean,
    private scores: Float64Array,
    private readonly refill: () => Float64Array = () => new Float64Array(0),
  ) {}

  /** Infinity at the end. */
  get score(): number {
    if (this.at === this.scores.length && this.at > 0) [this.scores, this.at] = [this.refill(), 0];
    return this.at < this.scores.length ? this.scores[this.at] : Infinity;
  }

  /** Moves past the scores that equal this one, and counts them. */
  skip(score: number): number {
    let skipped = 0;
    for (; this.score === score; this.at++) skipped++;
    return skipped;
  }
}

function siftDown(heap: Cursor[]): void {
  for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1].score < heap[child].score) child++;
    if (heap[at].score <= heap[child].score) return;
    [heap[at], heap[child]] = [heap[child], heap[at]];
  }
}

/** Sorts finite scores by class, on disk once they outgrow `runLength`. */
export class ScoreCounts {
  private readonly held = [new Float64Array(256), new Float64Array(256)];
  private readonly lengths = [0, 0];
  private readonly runs: { readonly label: number; readonly start: number }[] = [];
  private spill: { readonly folder: string; readonly file: number } | undefined;

  constructor(
    private readonly scratch?: string,
    private readonly runLength = 2 ** 21,
  ) {}

  add(label: number, score: number): void {
    if (this.lengths[label] === this.runLength) this.writeRun(label);
    if (this.lengths[label] === this.held[label].length) {
      const larger = new Float64Array(Math.min(this.runLength, 4 * this.lengths[label]));
      larger.set(this.held[label]);
      this.held[label] = larger;
    }
    this.held[label][this.lengths[label]++] = score;
  }

  /** Visits each distinct score, from the lowest. */
  forEach(visit: (score: number, negatives: number, positives: number) => void): void {
    const heap = [0, 1].map((label) => new Cursor(label === 1, this.sorted(label)));
    heap.push(...this.runs.map(({ label, start }) => this.readRun(label, start)));
    heap.sort((a, b) => a.score - b.score || 0);
    for (let score = heap[0].score; score < Infinity; score = heap[0].score) {
      let negatives = 0;
      let positives = 0;
      while (heap[0].score === score) {
        if (heap[0].positive) positives += heap[0].skip(score);
        else negatives += heap[0].skip(score);
        siftDown(heap);
      }
      visit(score, negatives, positives);
    }
  }

  close(): void {
    if (!this.spill) return;
    closeSync(this.spill.file);
    removeScratch(this.spill.folder);
    this.spill = undefined;
  }

  private sorted(label: number): Float64Array {
    return this.held[label].subarray(0, this.lengths[label]).sort();
  }

  private writeRun(label: number): void {
    if (!this.spill) {
      const folder = makeScratch(this.scratch);
      this.spill = { folder, file: openSync(join(folder, 'scores'), 'w+') };
    }
    writeFileSync(this.spill.file, this.sorted(label));
    this.runs.push({ label, start: this.runs.length * this.runLength });
    this.lengths[label] = 0;
  }

  private readRun(label: number, start: number): Cursor {
    const window = new Float64Array(Math.min(this.runLength, Math.ceil(MERGE_SCORES / this.runs.length)));
    let next = start;
    const refill = () => {
      if (!this.spill) throw new Error('These scores are closed.');
      const scores = window.subarray(0, Math.min(window.length, start + this.runLength - next));
      readSync(this.spill.file, scores, 0, scores.byteLength, next * 8);
      next += scores.length;
      return scores;
    };
    return new Cursor(label === 1, refill(), refill);
  }
}
