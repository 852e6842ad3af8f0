// A table in a topic has a record for each row. Its Avro schema also holds what Avro has no place for.
import { schemaText } from '../avro/codec.js';
import type { FlatTopic } from '../consume/flatTopic.js';
import type { ColumnInfo } from '../models/chunk.js';
import { count } from '../models/figures.js';
import { InputError } from '../system/errors.js';

const VERSION = 1;

export interface StoredTable {
  /** With their own names, in the order of the schema's fields. */
  readonly columns: readonly ColumnInfo[];
  readonly rows: number;
  /** Of the cells, if they came from `load`. */
  readonly digest?: string;
}

/** Avro allows only ASCII letters, digits and `_`. */
function fieldNames(columns: readonly ColumnInfo[]): string[] {
  const taken = new Set<string>();
  return columns.map(({ name }) => {
    let field = name.replace(/\W/g, '_').replace(/^(?=\d|__|$)/, 'X');
    while (taken.has(field) || field in Object.prototype) field += '_';
    taken.add(field);
    return field;
  });
}

export function tableSchema({ columns, rows, digest }: StoredTable): string {
  const fields = fieldNames(columns).map((name, at) => ({
    name,
    type: ['null', columns[at].kind === 'number' ? 'double' : 'string'],
    default: null,
  }));
  const described = columns.map(({ name, kind, levels }) => ({ name, kind, levels }));
  const groundstop = JSON.stringify({ version: VERSION, rows, digest, columns: described });
  return JSON.stringify({ type: 'record', name: 'Row', namespace: 'groundstop.table', fields, groundstop });
}

/** Undefined for a topic that another program or the stream has filled. */
export function storedTableOf({ name, codec, fields }: FlatTopic): StoredTable | undefined {
  const { groundstop } = JSON.parse(schemaText(codec.schema)) as { groundstop?: unknown };
  if (typeof groundstop !== 'string') return undefined;
  const table = JSON.parse(groundstop) as StoredTable & { version: number };
  if (table.version !== VERSION || table.columns.length !== fields.length) {
    throw new InputError(`topic:${name} is a table of version ${table.version}, which needs a newer groundstop.`);
  }
  return table;
}

/** A table is written in many transactions, so a reader can come upon part of one. */
export function checkRowCount(topic: string, declared: number | undefined, found: number): void {
  if (declared === undefined || declared === found) return;
  throw new InputError(
    `topic:${topic} holds ${count(found)} rows, but its table has ${count(declared)}.\n` +
      'It is still being written, or that was cut short. The same load command completes it.',
  );
}
