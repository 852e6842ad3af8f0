import { openLog } from '../log/open.js';
import { fitColumns, fitModel, type Fit, type FitOptions as ModelOptions, type FitReport } from '../models/fit.js';
import { fitOptionsSchema } from '../models/fitOptions.js';
import { parseFormula } from '../models/formula/parse.js';
import type { Model } from '../models/model.js';
import { writeModel } from '../models/modelFile.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { checkNotAnInput } from '../tables/output/destination.js';
import type { TopicFitOptions } from '../training/fitFromTopics.js';
import { overDataset, type DatasetOptions } from './dataset.js';

export interface FitOptions extends Partial<DatasetOptions>, Partial<ModelOptions> {
  /** A file to save the model to. */
  readonly save?: string;
  /** Without `data`: the predictors of the default formula. */
  readonly features?: 'basic' | 'live';
  /** Without `data`: false leaves the aircraft's inbound leg out of the live features. */
  readonly aircraft?: boolean;
  /** Without `data`: have the stream score with this model. */
  readonly publish?: boolean;
  /** Without `data`: fit and publish again after each so many milliseconds of event time, until the signal. */
  readonly every?: number;
}

interface Kept {
  /** The model's file. */
  readonly saved?: string;
  /** Its name in the topic `models`. */
  readonly stored?: string;
  readonly published?: boolean;
}

export type FitResult = FitReport & Kept & { readonly rowsRejected: number };

const TABLE_ONLY = ['where', 'na', 'type', 'types', 'table'] as const;

/** The options that describe the model, apart from those that say where the rows are. */
export function modelOptionsOf(options: FitOptions): Partial<ModelOptions> {
  const given = Object.entries(options).filter(
    ([name, value]) => name in fitOptionsSchema.shape && value !== undefined,
  );
  return Object.fromEntries(given);
}

export function tableFormulaOf({ formula }: FitOptions): string {
  if (formula !== undefined) return formula;
  throw new InputError("With --data, say what to fit, such as --formula 'ArrDelay ~ DayOfWeek + Distance'.");
}

export function topicFitOf(options: FitOptions): TopicFitOptions {
  const { features, aircraft, publish, every, threads } = options;
  return { fit: modelOptionsOf(options), features, aircraft, publish: publish || every !== undefined, threads };
}

async function fitTable(options: FitOptions & DatasetOptions, watch: Watch): Promise<Fit & { rowsRejected: number }> {
  const formula = tableFormulaOf(options);
  const request = { ...modelOptionsOf(options), formula };
  let factors: string[] = [];
  return overDataset(options, watch, {
    columns(all) {
      const names = fitColumns(all, request);
      factors = parseFormula(formula, all).variables.flatMap(({ column, factor }) => (factor ? column : []));
      return names;
    },
    mayBeText: (column) => factors.includes(column),
    run: (dataset) => fitModel(dataset, request, watch),
  });
}

async function fitTopics(options: FitOptions, watch: Watch): Promise<Fit> {
  const { fitFromTopics } = await import('../training/fitFromTopics.js');
  const log = await openLog(options, 'read', watch);
  try {
    return await fitFromTopics(log, topicFitOf(options), watch);
  } finally {
    await log.close();
  }
}

/** Keeps a fitted model where the options ask: in a file, and for a fit from the topics, in the topic `models`. */
export async function keepModel(model: Model, options: FitOptions, watch: Watch): Promise<Kept> {
  const { save, data, publish = false } = options;
  if (save !== undefined) await writeModel(save, model);
  const saved = save === undefined ? {} : { saved: save };
  if (data) return saved;
  const { storeModel } = await import('../training/fitFromTopics.js');
  const stored = await storeModel(options, model, watch);
  return stored === undefined ? saved : { ...saved, stored, published: publish };
}

/** Refuses options that do not go together, wherever the fit is to run. */
export function checkFitOptions(options: FitOptions, watch: Watch): void {
  const { data, save, every } = options;
  if (options.trees && options.model !== 'forest' && options.model !== 'boost') {
    watch.warn?.('The flags for trees have no effect without --model forest or --model boost.');
  }
  if (save !== undefined) checkNotAnInput(save, data ?? []);
  if (data && (options.publish || options.features || every !== undefined)) {
    throw new InputError('--publish, --features and --every go with a fit from the topics, without --data.');
  }
  const misplaced = data ? undefined : TABLE_ONLY.find((name) => options[name] !== undefined);
  if (misplaced)
    throw new InputError(`--${misplaced} goes with --data. For the flights in the log, add --data topic:scored.`);
}

/** Fits a model on this machine: to a table, or without `data`, to the flights in the topics. */
export async function fitHere(options: FitOptions, watch: Watch = {}): Promise<{ result: FitResult; model: Model }> {
  const { data, every } = options;
  checkFitOptions(options, watch);
  if (every !== undefined) {
    const { refitEvery } = await import('./refit.js');
    const keep = ({ model }: Fit) => keepModel(model, { ...options, publish: true }, watch);
    const { model, report, kept } = await refitEvery(every, { ...options, asked: topicFitOf(options) }, keep, watch);
    return { model, result: { ...report, rowsRejected: 0, ...kept } };
  }
  const { model, report, rowsRejected } = data
    ? await fitTable({ ...options, data }, watch)
    : { ...(await fitTopics(options, watch)), rowsRejected: 0 };
  return { model, result: { ...report, rowsRejected, ...(await keepModel(model, options, watch)) } };
}
