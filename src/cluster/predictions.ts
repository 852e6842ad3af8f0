import type { Column, Table } from '../models/chunk.js';
import type { Model } from '../models/model.js';
import { factorOf } from '../records/columns.js';
import { InputError } from '../system/errors.js';
import type { Source, Wanted } from '../tables/source.js';
import { type PredictionCounts, type PredictionOptions, withPredictions } from '../toolkit/predictions.js';

export const noCounts = (): PredictionCounts => ({ rows: 0, rowsMissing: 0, unseenLevels: {} });

export function addCounts(a: PredictionCounts, b: PredictionCounts): PredictionCounts {
  const unseen = new Map(Object.entries(a.unseenLevels));
  for (const [input, rows] of Object.entries(b.unseenLevels)) unseen.set(input, (unseen.get(input) ?? 0) + rows);
  return {
    rows: a.rows + b.rows,
    rowsMissing: a.rowsMissing + b.rowsMissing,
    unseenLevels: Object.fromEntries(unseen),
  };
}

function asWanted(column: Column, { as }: Wanted): Column {
  if (column.kind === 'factor' || as === 'number') return column;
  return factorOf([...column.values], (value) => (Number.isNaN(value) ? null : String(value)));
}

/** A table with a model's predictions after its columns. It checks the columns at once. Reading adds to `counts`. */
export function predictedTable(table: Table, model: Model, options: PredictionOptions, counts = noCounts()): Table {
  const isText = (name: string) => table.columns.some((column) => column.name === name && column.kind === 'factor');
  const misfit = model.inputs.find(({ name, kind }) => kind === 'number' && isText(name));
  if (misfit) {
    throw new InputError(`The model takes ${misfit.name} as a number, but the topic has text. Load it with --type.`);
  }
  const input: Source = {
    columns: table.columns,
    async *read(wanted) {
      for await (const { rows, columns } of table.chunks(wanted.map(({ name }) => name))) {
        yield { rows, columns: wanted.map((want) => asWanted(columns.get(want.name)!, want)) };
      }
    },
    close: async () => undefined,
  };
  const output = withPredictions(input, model, options, counts);
  return {
    columns: output.columns,
    async *chunks(names = output.columns.map(({ name }) => name)) {
      const wanted = output.columns.filter(({ name }) => names.includes(name));
      for await (const { rows, columns } of output.read(wanted.map(({ name, kind }) => ({ name, as: kind })))) {
        yield { rows, columns: new Map(wanted.map(({ name }, index) => [name, columns[index]])) };
      }
    },
  };
}
