// Turns a call into a job's request. All that can be checked without reading rows is checked here.
import type { Log } from '../log/contract.js';
import { fitColumns, type FitOptions } from '../models/fit.js';
import { fitSettings } from '../models/fitOptions.js';
import type { Model } from '../models/model.js';
import { summaryColumns } from '../models/summary/summarize.js';
import { InputError } from '../system/errors.js';
import { formatDuration } from '../time/duration.js';
import type { PredictionOptions } from '../toolkit/predictions.js';
import { planTopicFit, type TopicFitOptions } from '../training/fitFromTopics.js';
import { checkRefits } from '../training/refits.js';
import { extentOf, openTopicTable } from '../training/topicTable.js';
import { isOpen, Ledger } from './ledger.js';
import { predictedTable } from './predictions.js';
import { type JobRequest, parseRequest, type Task } from './request.js';
import { prepareTableTopic } from './tableWriter.js';
import { WORKING_TOPICS } from './topics.js';

const growsTrees = ({ model }: FitOptions): boolean => model === 'boost' || model === 'forest';

export async function requestOf(log: Log, task: Task): Promise<JobRequest> {
  const ends = await Promise.all(WORKING_TOPICS.map(async ({ name }) => [name, await log.ends(name)] as const));
  return parseRequest({ ...task, version: 1, submitted: Date.now(), since: Object.fromEntries(ends) });
}

async function pin(log: Log, topic: string) {
  const extent = await extentOf(log, topic);
  return { table: await openTopicTable(log, topic, extent), rows: { ...extent, topic, numbered: false } };
}

export async function flightFitTask(log: Log, options: TopicFitOptions): Promise<Task> {
  const { source, fit, columns } = await planTopicFit(log, options);
  const { topic, ends, outcomeEnds, knownBefore } = source;
  return {
    task: 'fit',
    about: `${fit.model} on the flights`,
    rows: { topic, ends, outcomeEnds, knownBefore, columns, numbered: growsTrees(fit) },
    fit: fitSettings(fit),
    keep: options.publish ? 'publish' : 'store',
  };
}

export async function refitTask(log: Log, every: number, options: TopicFitOptions): Promise<Task> {
  await checkRefits(log, every, options);
  const { fit, features, aircraft } = options;
  const about = `${fit.model ?? 'logit'} on the flights, every ${formatDuration(every)}`;
  return { task: 'refit', about, every, fit, features, aircraft };
}

export async function tableFitTask(log: Log, topic: string, options: FitOptions): Promise<Task> {
  const { table, rows } = await pin(log, topic);
  const fit = fitSettings(options);
  return {
    task: 'fit',
    about: `${fit.model} on topic:${topic}`,
    rows: { ...rows, columns: fitColumns(table.columns, fit), numbered: growsTrees(fit) },
    fit,
    keep: 'no',
  };
}

export async function summaryTask(log: Log, topic: string, formula: string | undefined): Promise<Task> {
  const { table, rows } = await pin(log, topic);
  const columns = summaryColumns(table.columns, formula);
  return { task: 'summary', about: `topic:${topic}`, rows: { ...rows, columns }, formula };
}

export async function predictTask(
  log: Log,
  [topic, out]: readonly [string, string],
  model: Model,
  { keep, residuals, name }: PredictionOptions,
): Promise<Task> {
  if (out === topic) throw new InputError(`topic:${out} is the input. Name another topic with --out.`);
  const { table, rows } = await pin(log, topic);
  const options = { keep, residuals, name };
  const needed = [...predictedTable(table, model, options).columns, ...model.inputs].map((column) => column.name);
  if (residuals) needed.push(model.response);
  await prepareTableTopic(log, out);
  const rival = (await new Ledger(log, false).catchUp())
    .all()
    .find((job) => isOpen(job) && job.request.task === 'predict' && job.request.out === out);
  if (rival) throw new InputError(`Job ${rival.id} is writing to topic:${out}. Name another topic with --out.`);
  return {
    task: 'predict',
    about: `topic:${topic} to topic:${out}`,
    rows: { ...rows, columns: table.columns.map((column) => column.name).filter((one) => needed.includes(one)) },
    model: JSON.stringify(model.toJSON()),
    out,
    options,
  };
}
