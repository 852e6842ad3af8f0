import type { Registry } from 'prom-client';
import { ClassificationEvaluator } from '../models/evaluation/classification.js';
import type { Verdict } from '../runtime/observer.js';
import { sampledGauge } from './gauge.js';

/** About a day of US flights, which gives an AUC to within about 0.01. */
export const WINDOW_FLIGHTS = 20_000;

interface Judged {
  readonly model: string;
  readonly result: ReturnType<ClassificationEvaluator['finish']>;
}

/** How well the models did on the flights that landed last. */
export class RollingAccuracy {
  private readonly labels = new Uint8Array(WINDOW_FLIGHTS);
  private readonly online = new Float64Array(WINDOW_FLIGHTS);
  private readonly published = new Float64Array(WINDOW_FLIGHTS);
  private added = 0;
  private judged: Judged[] | undefined;

  constructor(registry: Registry) {
    const gauge = (name: string, help: string, read: (result: Judged['result']) => number | null): void =>
      sampledGauge(registry, `rolling_${name}`, help, ['model'], () =>
        (this.judged ??= this.judge()).map(({ model, result }) => [{ model }, read(result)]),
      );
    gauge('flights', 'Landed flights that the rolling figures cover.', ({ rows }) => rows);
    gauge('auc', 'Area under the ROC curve.', ({ auc }) => auc);
    gauge('log_loss', 'Mean log loss, in nats.', ({ logLoss }) => logLoss);
    gauge('calibration_error', 'Mean gap between predicted and observed shares.', (result) => result.calibrationError);
    gauge('observed_late_ratio', 'Share of the flights that were late.', ({ rows, positives }) => positives / rows);
    gauge('predicted_late_ratio', 'Mean predicted probability.', ({ rows, calibration }) =>
      calibration.reduce((mean, bin) => mean + (bin.predicted * bin.rows) / rows, 0),
    );
  }

  add(verdicts: readonly Verdict[]): void {
    for (const { label, online, published } of verdicts) {
      const slot = this.added++ % WINDOW_FLIGHTS;
      this.labels[slot] = label;
      this.online[slot] = online;
      this.published[slot] = published;
      this.judged = undefined;
    }
  }

  clear(): void {
    this.added = 0;
    this.judged = undefined;
  }

  private judge(): Judged[] {
    const size = Math.min(this.added, WINDOW_FLIGHTS);
    if (size === 0) return [];
    const online = this.online.subarray(0, size);
    const published = this.published.subarray(0, size);
    // Once a published model scores, both are judged on its flights only, so that the figures compare.
    const scores = published.every(Number.isNaN)
      ? { online }
      : { online: online.map((score, i) => (Number.isNaN(published[i]) ? NaN : score)), published };
    return Object.entries(scores).map(([model, predicted]) => {
      const evaluator = new ClassificationEvaluator();
      evaluator.add(this.labels.subarray(0, size), predicted);
      return { model, result: evaluator.finish() };
    });
  }
}
