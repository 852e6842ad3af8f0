import { endingOf, type JobOutput } from '../../jobs/job.js';
import type { Log } from '../../log/contract.js';
import { partitionOf } from '../../log/partitioner.js';
import { fitModel } from '../../models/fit.js';
import { summarize } from '../../models/summary/summarize.js';
import { publishModel, saveBatchModel } from '../../runtime/publish.js';
import type { PredictionCounts } from '../../toolkit/predictions.js';
import { endingRecord, isOpen, Ledger, resultRecord } from '../ledger.js';
import { addCounts } from '../predictions.js';
import type { JobRequest } from '../request.js';
import { isInterruption, withWriter } from '../retry.js';
import { CHECKPOINTS, writerOfJob } from '../topics.js';
import { Checkpoints } from './checkpoints.js';
import { clusterDataset } from './dataset.js';
import { leadRefits } from './refits.js';
import { Reporter } from './reporter.js';
import { type Lead, Shards } from './shards.js';

async function carryOut(lead: Lead, request: JobRequest): Promise<JobOutput> {
  if (request.task === 'refit') return leadRefits(lead, request);
  const { log, id, reporter } = lead;
  const partition = partitionOf(id, await log.partitions(CHECKPOINTS.name));
  const checkpoints = await Checkpoints.open(log, id, partition, request.since[CHECKPOINTS.name]?.[partition]);
  const shards = await Shards.open(lead, checkpoints);
  const dataset = await clusterDataset(lead, shards, request.rows);

  if (request.task === 'summary') {
    return { result: { ...(await summarize(dataset, { formula: request.formula }, reporter.watch)), rowsRejected: 0 } };
  }
  if (request.task === 'predict') {
    reporter.progress.phase = 'Predicting';
    const counts = await shards.ask<Omit<PredictionCounts, never>>(
      { do: 'predict', tableRows: dataset.rows },
      addCounts,
    );
    return { result: { out: `topic:${request.out}`, ...counts, rowsRejected: 0 } };
  }
  const { model, report } = await fitModel(dataset, request.fit, reporter.watch);
  const fitted = { ...report, rowsRejected: 0 };
  if (request.keep === 'no') return { result: fitted, model: model.toJSON() };
  const published = request.keep === 'publish';
  const stored = published ? await publishModel(log, model) : await saveBatchModel(log, model).then(() => 'batch');
  return { result: { ...fitted, stored, published }, model: model.toJSON() };
}

/** Takes a job from its last checkpoint to its end. After an interruption, it can simply be called again. */
export function leadJob(log: Log, id: string): Promise<void> {
  return withWriter(log, writerOfJob(id), async (writer) => {
    // Only now that all other writers are fenced is it sure that nobody has ended the job.
    const entry = (await new Ledger(log, false).catchUp()).get(id);
    if (!isOpen(entry)) return;
    const reporter = new Reporter(entry, writer);
    const ending = await reporter.beatDuring(carryOut({ log, id, reporter }, entry.request)).then(
      (output) => [resultRecord(id, JSON.stringify(output)), endingRecord(id, endingOf('done'))],
      (error: unknown) => {
        if (isInterruption(error)) throw error;
        return [endingRecord(id, endingOf('failed', error))];
      },
    );
    await reporter.commit(ending, 'now');
  });
}
