import type { Chunk, Column } from '../models/chunk.js';
import { noSuchColumn } from '../models/columnNames.js';
import type { Model } from '../models/model.js';
import { InputError } from '../system/errors.js';
import { findColumn } from '../tables/columns.js';
import type { Batch, Source, SourceColumn, Wanted } from '../tables/source.js';

export interface PredictionOptions {
  /** The input's columns to copy. The default is all. */
  readonly keep?: readonly string[];
  /** Adds `Residual`: the response less the prediction. */
  readonly residuals?: boolean;
  /** Of the new column. Default `Prediction`. */
  readonly name?: string;
}

export interface PredictionCounts {
  rows: number;
  /** The rows that got no prediction, for lack of an input. */
  rowsMissing: number;
  /** By input: the rows with a level that training did not have. */
  unseenLevels: Record<string, number>;
}

const RESIDUAL = 'Residual';

function residualsOf(model: Model, response: Column, predictions: Float64Array): Float64Array {
  if (response.kind === 'number') return predictions.map((prediction, row) => response.values[row] - prediction);
  const labels = response.levels.map((level) => model.classes?.indexOf(level) ?? -1);
  return predictions.map((prediction, row) =>
    labels[response.codes[row]] >= 0 ? labels[response.codes[row]] - prediction : NaN,
  );
}

function checkInputs(model: Model, columns: readonly SourceColumn[], residuals: boolean): void {
  const lacks = (name: string): boolean => !columns.some((column) => column.name === name);
  const lacking = model.inputs.map(({ name }) => name).filter(lacks);
  if (lacking.length > 0) {
    throw new InputError(
      `The model needs columns that the data lacks: ${lacking.join(', ')}.\n${noSuchColumn(lacking[0], columns)}`,
    );
  }
  if (residuals && lacks(model.response)) {
    throw new InputError(`--residuals needs the response, ${model.response}, which the data lacks.`);
  }
}

/** A source with a model's predictions after its columns. Reading it adds to `counts`. */
export function withPredictions(
  source: Source,
  model: Model,
  options: PredictionOptions,
  counts: PredictionCounts,
): Source {
  const { residuals = false, name: prediction = 'Prediction' } = options;
  checkInputs(model, source.columns, residuals);
  const kept = options.keep
    ? [...new Set(options.keep)].map((name) => findColumn(source.columns, name))
    : source.columns;
  const added = residuals ? [prediction, RESIDUAL] : [prediction];
  const clash = kept.find(({ name }) => added.some((each) => each.toLowerCase() === name.toLowerCase()));
  if (clash) {
    throw new InputError(
      `The data has a column ${clash.name} already. Leave it out with --keep, or name the new predictions with --name.`,
    );
  }
  const needed: Wanted[] = model.inputs.map(({ name, kind }) => ({ name, as: kind }));
  if (residuals) needed.push({ name: model.response, as: model.classes ? 'factor' : 'number' });

  function countUnseen(input: string, rows: number): void {
    const { unseenLevels } = counts;
    if (rows > 0)
      counts.unseenLevels = {
        ...unseenLevels,
        [input]: (Object.hasOwn(unseenLevels, input) ? unseenLevels[input] : 0) + rows,
      };
  }

  async function* read(wanted: readonly Wanted[]): AsyncGenerator<Batch> {
    const copied = wanted.filter(({ name }) => !added.includes(name));
    for await (const { rows, columns } of source.read([...needed, ...copied])) {
      const chunk: Chunk = { rows, columns: new Map(model.inputs.map(({ name }, index) => [name, columns[index]])) };
      const predictions = model.predict(chunk, countUnseen);
      counts.rows += rows;
      for (let row = 0; row < rows; row++) if (Number.isNaN(predictions[row])) counts.rowsMissing++;
      const columnFor = (want: Wanted): Column => {
        if (want.name === prediction) return { kind: 'number', values: predictions };
        if (!added.includes(want.name)) return columns[needed.length + copied.indexOf(want)];
        return { kind: 'number', values: residualsOf(model, columns[needed.length - 1], predictions) };
      };
      yield { rows, columns: wanted.map(columnFor) };
    }
  }
  const columns = [...kept, ...added.map((name): SourceColumn => ({ name, kind: 'number', sqlType: 'DOUBLE' }))];
  return { columns, read, close: () => source.close() };
}
