import { parseNumber } from '../../files/cells.js';
import { unguard } from '../../files/csvCell.js';
import type { Source as InputFile } from '../../files/sources.js';
import { openTable } from '../../files/table.js';
import { InputError } from '../../system/errors.js';
import { distinctNames } from '../columns.js';
import type { Reading } from '../reading.js';
import type { CellFile } from './cellFile.js';

/** Undefined for a file that only came along in a folder or an archive, and is no table. */
export async function openDelimited(file: InputFile, { options, watch }: Reading): Promise<CellFile | undefined> {
  let listener: ((storedBytes: number) => void) | undefined;
  const table = await openTable(file, {
    decimal: options.decimal && (options.decimal === 'comma' ? ',' : '.'),
    onRead: (bytes) => listener?.(bytes),
  });
  if (table.header.length === 0) {
    const cause = table.isBinary ? 'is not CSV, JSON lines, Parquet, DuckDB or SQLite' : 'is empty';
    if (file.named) throw new InputError(`${file.name} ${cause}.`);
    watch.warn?.(`${file.name} ${cause}, and is passed over.`);
    return undefined;
  }
  if (table.header.every((name) => !Number.isNaN(parseNumber(name, table.decimal)))) {
    throw new InputError(`${file.name} has numbers where its header should be. Add a first line of column names.`);
  }
  return {
    name: file.name,
    header: distinctNames(table.header.map(unguard)),
    decimal: table.decimal,
    bytes: file.bytes,
    cursors(onRead) {
      listener = onRead;
      return table.batches();
    },
    feed(onRead) {
      listener = onRead;
      return table.feed();
    },
  };
}
