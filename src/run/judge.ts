import type { CacheDescription } from '../models/cache/layout.js';
import { cachedTable } from '../models/cache/selection.js';
import type { Selection } from '../models/cache/selection.js';
import type { Chunk, NumberColumn } from '../models/chunk.js';
import { ClassificationEvaluator } from '../models/evaluation/classification.js';
import type { Model } from '../models/model.js';
import type { AucSeries } from '../report/data.js';
import { DAY, MINUTE } from '../time/duration.js';
import { DEPARTURE } from './census.js';

export type Figures = ReturnType<ClassificationEvaluator['finish']>;

export interface Judgement {
  readonly figures: Figures;
  readonly points: AucSeries['points'];
  /** Rows by input whose level training did not have. */
  readonly unseen: ReadonlyMap<string, number>;
}

/** The stretches of time in which the report shows the AUC. */
export interface Periods {
  readonly name: string;
  readonly start: number;
  readonly length: number;
}

export function periodsOf({ from, to }: { from: number; to: number }): Periods {
  const days = (to - from) / DAY;
  const [name, length] = days <= 100 ? ['day', DAY] : days <= 800 ? ['week', 7 * DAY] : ['four weeks', 28 * DAY];
  return { name, length, start: from };
}

export const numbersOf = (chunk: Chunk, name: string): Float64Array => (chunk.columns.get(name) as NumberColumn).values;

/** How well a model, or without one the online logit, did on some flights: in all, and period by period. */
export async function judge(
  cache: CacheDescription,
  selection: Selection,
  model: Model | undefined,
  periods: Periods,
  signal?: AbortSignal,
): Promise<Judgement> {
  const inputs = model?.inputs.map(({ name }) => name) ?? ['OnlineProbability'];
  const unseen = new Map<string, number>();
  const predict = (chunk: Chunk): Float64Array =>
    model
      ?.predict(chunk, (input, rows) => unseen.set(input, (unseen.get(input) ?? 0) + rows))
      .map((value) => Math.min(1, Math.max(0, value))) ?? numbersOf(chunk, 'OnlineProbability');

  const overall = new ClassificationEvaluator({ scratch: cache.folder });
  const points: AucSeries['points'][number][] = [];
  let current: { time: number; evaluator: ClassificationEvaluator } | undefined;
  const closePeriod = (): void =>
    void (current && points.push({ time: current.time, auc: current.evaluator.finish().auc }));

  for await (const chunk of cachedTable(cache, selection).chunks([...inputs, 'ArrDel15', DEPARTURE])) {
    signal?.throwIfAborted();
    const [labels, minutes, predicted] = [numbersOf(chunk, 'ArrDel15'), numbersOf(chunk, DEPARTURE), predict(chunk)];
    overall.add(labels, predicted);
    for (let from = 0, to = 0; from < chunk.rows; from = to) {
      const time =
        periods.start + Math.floor((minutes[from] * MINUTE - periods.start) / periods.length) * periods.length;
      if (!current || time > current.time) {
        closePeriod();
        current = { time, evaluator: new ClassificationEvaluator({ scratch: cache.folder }) };
      }
      const end = (current.time + periods.length) / MINUTE;
      for (to = from + 1; to < chunk.rows && minutes[to] < end;) to++;
      current.evaluator.add(labels.subarray(from, to), predicted.subarray(from, to));
    }
  }
  closePeriod();
  return { figures: overall.finish(), points, unseen };
}
