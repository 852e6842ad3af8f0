import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Log } from '../log/contract.js';
import { removeCache } from '../models/cache/writer.js';
import { fitColumns } from '../models/fit.js';
import { writeModel } from '../models/modelFile.js';
import type { ReplaySummary } from '../replay/replay.js';
import { saveBatchModel } from '../runtime/publish.js';
import type { Settings } from '../runtime/settings.js';
import { Thread } from '../system/thread.js';
import type { Watch } from '../system/work.js';
import { flightSource, labelledColumns } from '../training/labelledFlights.js';
import { assess } from './assess.js';
import type { Contender } from './assess.js';
import { takeCensus } from './census.js';
import { writeRejectedCsv } from './rejectedCsv.js';
import { reportData } from './reportData.js';
import type { RunOptions } from './run.js';
import type { ScoredCsvApi } from './scoredCsvThread.js';
import { summarise } from './summary.js';
import type { RunSummary } from './summary.js';

export interface ResultPlan {
  readonly options: RunOptions;
  readonly settings: Settings;
  readonly contenders: readonly Contender[];
  readonly replayed: ReplaySummary;
  readonly scratch: string;
}

/** Fits and tests the batch models on a scored log, and writes the files of a run. */
export async function writeResults(log: Log, plan: ResultPlan, watch: Watch): Promise<RunSummary> {
  const { options, settings, contenders, replayed, scratch } = plan;
  const pathOf = (name: string): string => join(options.out, name);
  // Only groundstop can write to an embedded log, and its replay sends no flight twice.
  const source = { ...(await flightSource(log, 'scored')), isUnique: !options.brokers?.length };
  const csv = {
    source,
    path: pathOf('scored.csv'),
    hasLive: settings.features === 'live',
    hasReasons: !!options.reasons,
  };
  const thread = new Thread<ScoredCsvApi>(new URL('./scoredCsvThread.js', import.meta.url), { signal: watch.signal });
  const writing = thread.call('write', { options, csv }).finally(() => thread.close());
  writing.catch(() => undefined);
  try {
    const inputs = contenders.flatMap((contender) => fitColumns(labelledColumns('scored'), contender.options));
    const columns = [...inputs, 'ArrDel15', 'OnlineProbability'];
    const census = await takeCensus(log, source, { columns, scratch, flights: replayed.flights.used }, watch);
    const assessment = await assess(census, contenders, { ...options, ...settings }, watch).finally(() =>
      removeCache(census.cache),
    );
    if (assessment.whyNoModel) watch.warn?.(assessment.whyNoModel);

    const model = assessment.batch.at(0)?.model;
    if (model) await Promise.all([writeModel(pathOf('model.json'), model), saveBatchModel(log, model)]);
    else await rm(pathOf('model.json'), { force: true });
    const hasRejected = await writeRejectedCsv(log, pathOf('rejected.csv'), watch.signal);
    const files = ['report.html', 'scored.csv', model && 'model.json', 'summary.json', hasRejected && 'rejected.csv'];
    const summary = summarise(
      replayed,
      census,
      assessment,
      settings,
      files.filter((name) => typeof name === 'string'),
    );
    // Loaded last, since the charting library would slow every garbage collection before it.
    const { renderReport } = await import('../report/render.js');
    await writeFile(pathOf('report.html'), await renderReport(reportData(summary, replayed, census, assessment)));
    await writing;
    await writeFile(pathOf('summary.json'), `${JSON.stringify(summary, null, 2)}\n`);
    return summary;
  } catch (error) {
    await thread.close();
    await rm(`${csv.path}.partial`, { force: true });
    throw error;
  }
}
