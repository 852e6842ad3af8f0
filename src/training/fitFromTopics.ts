import { lastRecord } from '../avro/readTopic.js';
import type { Log } from '../log/contract.js';
import { LogInUse } from '../log/embedded/lock.js';
import { openLog } from '../log/open.js';
import type { LogOptions } from '../log/options.js';
import { fitColumns, fitModel } from '../models/fit.js';
import type { Fit, FitOptions } from '../models/fit.js';
import { localDataset } from '../models/local/dataset.js';
import type { Model } from '../models/model.js';
import { publishModel, saveBatchModel, settingsOf } from '../runtime/publish.js';
import type { Settings } from '../runtime/settings.js';
import { cuts } from '../runtime/topics.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { flightFitOptions } from './formulas.js';
import { flightSource, labelledColumns, labelledTable } from './labelledFlights.js';
import type { FlightSource } from './labelledFlights.js';

export interface TopicFitOptions {
  /** Without a formula, the default one. */
  readonly fit: Partial<FitOptions>;
  /** Which columns the default formula has. By default, those that the log is scored with. */
  readonly features?: Settings['features'];
  readonly aircraft?: boolean;
  /** The model is meant to score the stream, so it must not learn from outcomes beyond the log's time. */
  readonly publish?: boolean;
  readonly threads?: number;
}

/** A fit from the topics, as plain data. */
export interface TopicFitPlan {
  readonly source: FlightSource;
  readonly fit: FitOptions;
  readonly columns: readonly string[];
}

/** Basic features are on `enriched`. Live ones are on `scored`, just as the scorer saw them. */
export async function planTopicFit(log: Log, options: TopicFitOptions): Promise<TopicFitPlan> {
  const settings = await settingsOf(log);
  const isScored = (await log.ends('scored')).some((end) => end > 0);
  const available = isScored ? settings.features : 'basic';
  const features = options.features ?? available;
  if (features === 'live' && available === 'basic') {
    throw new InputError('The log has no live features. They are written by: groundstop stream --features live');
  }
  const fit = flightFitOptions(options.fit, { features, aircraft: options.aircraft ?? settings.aircraft });
  const topic = features === 'live' ? 'scored' : 'enriched';
  const columns = fitColumns(labelledColumns(topic), fit);
  const time = options.publish ? ((await lastRecord(log, cuts))?.time ?? null) : null;
  const source = { ...(await flightSource(log, topic)), ...(time !== null && { knownBefore: time - settings.lead }) };
  if (source.ends.every((end) => end === 0)) {
    throw new InputError(
      'The log has no enriched flights to fit. Run replay and then stream, or name a table with --data.',
    );
  }
  return { source, fit, columns };
}

/** Fits a model to all flights of the log that have an outcome. It only reads. */
export async function fitFromTopics(log: Log, options: TopicFitOptions, watch: Watch = {}): Promise<Fit> {
  const { source, fit, columns } = await planTopicFit(log, options);
  const dataset = await localDataset(labelledTable(log, source, watch), { threads: options.threads, columns }, watch);
  try {
    return await fitModel(dataset, fit, watch);
  } finally {
    await dataset.close();
  }
}

/** Saves a model to the topic `models`, and with `publish` lets it score the stream. Gives its name there. */
export async function storeModel(
  options: LogOptions & { readonly publish?: boolean },
  model: Model,
  watch: Watch = {},
): Promise<string | undefined> {
  let log: Log;
  try {
    log = await openLog(options, 'write', watch);
  } catch (error) {
    if (options.publish || !(error instanceof LogInUse)) throw error;
    watch.warn?.('Another process is writing to the log, so the model was not saved to the topic models.');
    return undefined;
  }
  try {
    return options.publish ? await publishModel(log, model) : await saveBatchModel(log, model).then(() => 'batch');
  } finally {
    await log.close();
  }
}
