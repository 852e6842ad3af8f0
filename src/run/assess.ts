import { cachedTable } from '../models/cache/selection.js';
import { fitModel } from '../models/fit.js';
import type { Fit, FitOptions } from '../models/fit.js';
import { cachedDataset } from '../models/local/dataset.js';
import type { Watch } from '../system/work.js';
import type { Census } from './census.js';
import { judge, numbersOf, periodsOf } from './judge.js';
import type { Judgement, Periods } from './judge.js';
import { splitByTime } from './split.js';
import type { TimeSplit } from './split.js';

const FEWEST_ROWS = 100;
const FEWEST_OF_A_CLASS = 10;

export interface Contender {
  readonly name: string;
  readonly options: FitOptions;
}

export interface Result extends Fit, Judgement {
  readonly name: string;
}

/** The online logit and the batch models, on the same test flights. */
export interface Assessment {
  readonly split: TimeSplit;
  readonly periods: Periods;
  readonly trainRows: number;
  /** Over all labelled flights, each scored before it was learned. */
  readonly online: Judgement;
  readonly onlineTest: Judgement;
  /** In the order of the contenders. None, if `whyNoModel` says why. */
  readonly batch: readonly Result[];
  readonly whyNoModel?: string;
}

async function countLabels({ cache }: Census, { train }: TimeSplit): Promise<{ rows: number; late: number }> {
  const counts = { rows: 0, late: 0 };
  for await (const chunk of cachedTable(cache, train).chunks(['ArrDel15'])) {
    counts.rows += chunk.rows;
    for (const label of numbersOf(chunk, 'ArrDel15')) counts.late += label;
  }
  return counts;
}

export async function assess(
  census: Census,
  contenders: readonly Contender[],
  { lead, threads }: { readonly lead: number; readonly threads?: number },
  watch: Watch,
): Promise<Assessment> {
  const { cache } = census;
  const split = splitByTime(census.firstDepartures, lead);
  const periods = periodsOf(census.period ?? { from: 0, to: 0 });
  const online = await judge(cache, { where: [{ column: 'ArrDel15', atLeast: 0 }] }, undefined, periods, watch.signal);
  const onlineTest = await judge(cache, split.test, undefined, periods, watch.signal);
  const { rows, late } = await countLabels(census, split);
  const known = { split, periods, trainRows: rows, online, onlineTest };
  if (rows < FEWEST_ROWS || Math.min(late, rows - late) < FEWEST_OF_A_CLASS) {
    const whyNoModel =
      `There are too few labels to fit a batch model: ${rows} flights landed before the test began, ${late} of them ` +
      `late. It takes ${FEWEST_ROWS}, with ${FEWEST_OF_A_CLASS} late and ${FEWEST_OF_A_CLASS} not.`;
    return { ...known, batch: [], whyNoModel };
  }

  const batch: Result[] = [];
  for (const { name, options } of contenders) {
    const dataset = cachedDataset(cache, { select: split.train, threads });
    // A default formula always has some empty or aliased columns. The summary and the report list them.
    const fit = await fitModel(dataset, options, { ...watch, warn: undefined }).finally(() => dataset.close());
    if ('converged' in fit.report && !fit.report.converged) watch.warn?.(`${name}: the fit did not converge.`);
    batch.push({ name, ...fit, ...(await judge(cache, split.test, fit.model, periods, watch.signal)) });
  }
  return { ...known, batch };
}
