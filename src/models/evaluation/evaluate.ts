import { InputError } from '../../system/errors.js';
import { startMeter, type Watch } from '../../system/work.js';
import type { Chunk, ColumnInfo, Table } from '../chunk.js';
import { columnNamed } from '../columnNames.js';
import { LevelCoder } from '../levelCoder.js';
import { sortLevels } from '../levels.js';
import type { Model } from '../model.js';
import { columnOf, numbersOf } from '../rowWeights.js';
import {
  type ClassificationEvaluation,
  ClassificationEvaluator,
  type ClassificationOptions,
} from './classification.js';
import { type RegressionEvaluation, RegressionEvaluator } from './regression.js';

export type Evaluation =
  | ({ readonly task: 'classification' } & ClassificationEvaluation)
  | ({ readonly task: 'regression' } & RegressionEvaluation);

export interface EvaluateOptions extends ClassificationOptions {
  readonly actual: string;
  readonly predicted: string;
  /** The default is classification if every outcome is 0 or 1 (or text) and every prediction is between them. */
  readonly task?: Model['task'];
}

const KNOWN_CLASSES = ['false', 'true', 'no', 'yes', 'f', 't', 'n', 'y', '0', '1'];

/** Each chunk with its outcomes as numbers. Of two outcomes in words, the later in level order is 1. */
async function* labelled(table: Table, outcome: ColumnInfo, predicted: string): AsyncIterable<[Float64Array, Chunk]> {
  const { name } = outcome;
  const classes = outcome.kind === 'factor' ? await classesOf(table, outcome) : undefined;
  const coder = new LevelCoder((level) => classes?.indexOf(level as string) ?? -1);
  for await (const chunk of table.chunks([...new Set([name, predicted])])) {
    if (!classes) yield [numbersOf(chunk, name), chunk];
    else {
      const labels = new Int32Array(chunk.rows);
      coder.encode(columnOf(chunk, name), labels);
      yield [new Float64Array(labels).map((label) => (label < 0 ? NaN : label)), chunk];
    }
  }
}

async function classesOf(table: Table, { name, levels: declared }: ColumnInfo): Promise<(string | undefined)[]> {
  const seen = new Set<string>();
  for await (const chunk of table.chunks([name])) {
    const column = columnOf(chunk, name);
    if (column.kind === 'factor')
      for (const code of new Set(column.codes)) if (code >= 0) seen.add(column.levels[code]);
    if (seen.size > 2) {
      const some = [...seen].slice(0, 3).join(', ');
      const advice = 'If one of them marks a missing value, name it with --na.';
      throw new InputError(`${name} is text with more than two values, such as ${some}.\n${advice}`);
    }
  }
  const sorted = declared?.length === 2 ? [...declared] : sortLevels(seen, declared);
  const onlyPositive = sorted.length === 1 && KNOWN_CLASSES.indexOf(sorted[0].toLowerCase()) % 2 === 1;
  return onlyPositive ? [undefined, ...sorted] : sorted;
}

const isLabel = (value: number) => value === 0 || value === 1 || Number.isNaN(value);
const isProbability = (value: number) => !(value < 0 || value > 1);

/** Compares two columns of a table, in bounded memory. */
export async function evaluateTable(table: Table, options: EvaluateOptions, watch: Watch = {}): Promise<Evaluation> {
  const outcome = columnNamed(options.actual, table.columns);
  const { name } = columnNamed(options.predicted, table.columns);
  const task =
    options.task ?? (outcome.kind === 'factor' || options.threshold !== undefined ? 'classification' : undefined);
  const regression = new RegressionEvaluator();
  const classification = new ClassificationEvaluator(options);
  let [binary, probabilities] = [true, true];
  const meter = startMeter(watch, 'Evaluating', 'rows');
  try {
    for await (const [actual, chunk] of labelled(table, outcome, name)) {
      watch.signal?.throwIfAborted();
      const predicted = numbersOf(chunk, name);
      binary &&= actual.every(isLabel);
      probabilities &&= predicted.every(isProbability);
      regression.add(actual, predicted);
      if (task ? task === 'classification' : binary && probabilities) classification.add(actual, predicted);
      meter.advance(chunk.rows);
    }
    const errors = regression.finish();
    if (errors.rows === 0)
      throw new InputError(`No row has both ${outcome.name} and ${name}, so there is nothing to evaluate.`);
    if (task ? task === 'classification' : binary && probabilities) {
      const result = classification.finish();
      if (result.auc === null) watch.warn?.(`${outcome.name} has one value only, so there is no AUC.`);
      return { task: 'classification', ...result };
    }
    if (binary && !task) watch.warn?.(`${name} has values outside 0 to 1, so it is judged as a regression.`);
    return { task: 'regression', ...errors };
  } finally {
    classification.close();
    meter.done();
  }
}
