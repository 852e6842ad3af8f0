import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { openLog } from '../log/open.js';
import { fitColumns } from '../models/fit.js';
import type { ModelKind } from '../models/model.js';
import type { TreeOptions } from '../models/trees/options.js';
import { findInput } from '../replay/input.js';
import type { InputOptions } from '../replay/options.js';
import { settingsOf } from '../runtime/publish.js';
import { settle } from '../runtime/settings.js';
import type { Settings } from '../runtime/settings.js';
import { codeOf, InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { flightFitOptions } from '../training/formulas.js';
import { labelledColumns } from '../training/labelledFlights.js';
import type { Contender } from './assess.js';
import type { MetricsOptions } from './observers.js';
import { ownDataDir } from './ownLog.js';
import { scoreFiles } from './scoreFiles.js';
import type { RunSummary } from './summary.js';
import type { TopologyOptions } from './topologies.js';

export interface RunOptions
  extends InputOptions, MetricsOptions, Omit<TopologyOptions, 'topologies' | 'grace' | 'idle'> {
  readonly flights: readonly string[];
  /** The folder for the results, and without `dataDir` for the log. */
  readonly out: string;
  /** The kind of batch model. Default `logit`. */
  readonly model?: ModelKind;
  /** A ridge penalty for a logit or linear model. Default 0. */
  readonly l2?: number;
  readonly trees?: TreeOptions;
  /** Seconds of event time in a second. Without it, as fast as it can. */
  readonly speed?: number;
  /** For reading files and for fits. Results do not depend on it. */
  readonly threads?: number;
}

const NAMES: Readonly<Record<ModelKind, string>> = {
  logit: 'Batch logit',
  linear: 'Linear model',
  forest: 'Forest',
  boost: 'Boosted trees',
};

/** The model that was asked for, and the basic logit to compare it with. */
function contendersFor({ model = 'logit', l2, trees }: RunOptions, settings: Settings): Contender[] {
  const asked = { name: NAMES[model], options: flightFitOptions({ model, l2, trees }, settings) };
  const basic = { name: 'Basic logit', options: flightFitOptions({}, { ...settings, features: 'basic' }) };
  // A wrong option should not wait for the end of the scoring.
  fitColumns(labelledColumns('scored'), asked.options);
  return model === 'logit' && settings.features === 'basic' ? [asked] : [asked, basic];
}

async function dataDirFor(options: RunOptions, watch: Watch): Promise<string> {
  const { fingerprint } = await findInput(options, {});
  await mkdir(options.out, { recursive: true }).catch((error: unknown) => {
    throw new InputError(`Cannot make the folder ${options.out} (${codeOf(error)}). Choose another with --out.`);
  });
  if (options.dataDir !== undefined || options.brokers?.length) return options.dataDir ?? join(options.out, 'data');
  const { partitions = 1, reasons = false } = options;
  return ownDataDir(options.out, { fingerprint, ...settle(options, undefined), partitions, reasons }, watch);
}

/** The whole job: replays files, enriches and scores them, fits a batch model, and writes the results. */
export async function run(given: RunOptions, watch: Watch = {}): Promise<RunSummary> {
  if (!given.flights?.length) throw new InputError('There are no flights to score. Name their files with --flights.');
  const dataDir = await dataDirFor(given, watch);
  const options = { ...given, dataDir };
  const log = await openLog(options, 'write', watch);
  try {
    const settings = await settingsOf(log, options);
    const contenders = contendersFor(options, settings);
    const scratch = join(dataDir, 'scratch');
    const departures = settings.features === 'live';
    const replayed = await scoreFiles(log, { ...options, ...settings, departures, scratch }, watch);
    const { writeResults } = await import('./results.js');
    const summary = await writeResults(log, { options, settings, contenders, replayed, scratch }, watch);
    await rm(scratch, { recursive: true, force: true });
    return summary;
  } finally {
    await log.close();
  }
}
