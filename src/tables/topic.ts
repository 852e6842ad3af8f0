import { parseNumber } from '../files/cells.js';
import { openLog } from '../log/open.js';
import type { Column, FactorColumn, NumberColumn, Table } from '../models/chunk.js';
import { findColumn } from './columns.js';
import { Dictionary } from './dictionary.js';
import { applyDeclarations, type Reading } from './reading.js';
import type { Batch, Source, Wanted } from './source.js';

function asFactor({ values }: NumberColumn): FactorColumn {
  const dictionary = new Dictionary();
  const codes = new Int32Array(values.length);
  values.forEach((value, row) => (codes[row] = Number.isNaN(value) ? -1 : dictionary.codeOfText(String(value))));
  return dictionary.column(codes);
}

function asNumbers({ codes, levels }: FactorColumn): NumberColumn {
  const numbers = levels.map((level) => parseNumber(level));
  return { kind: 'number', values: Float64Array.from(codes, (code) => numbers[code] ?? NaN) };
}

function convert(column: Column, as: Wanted['as']): Column {
  if (column.kind === 'number') return as === 'number' ? column : asFactor(column);
  return as === 'number' ? asNumbers(column) : column;
}

function sourceOf(table: Table, { declared }: Reading): Omit<Source, 'close'> {
  async function* read(wanted: readonly Wanted[]): AsyncGenerator<Batch> {
    const names = new Set(wanted.map(({ name }) => findColumn(table.columns, name).name));
    for await (const { rows, columns } of table.chunks([...names])) {
      yield { rows, columns: wanted.map(({ name, as }) => convert(columns.get(name)!, as)) };
    }
  }
  return { columns: applyDeclarations(table.columns, declared), read };
}

/** The latest record of each key of a topic. */
export async function openTopicSource(name: string, reading: Reading): Promise<Source> {
  const { openTopicTable } = await import('../training/topicTable.js');
  const log = await openLog(reading.options, 'read', reading.watch);
  try {
    return { ...sourceOf(await openTopicTable(log, name), reading), close: () => log.close() };
  } catch (error) {
    await log.close();
    throw error;
  }
}
