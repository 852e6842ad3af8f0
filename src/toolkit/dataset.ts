import type { ColumnInfo } from '../models/chunk.js';
import { localDataset } from '../models/local/dataset.js';
import type { Dataset } from '../models/passes.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { withTable, type MayBeText } from '../tables/open.js';
import type { DataOptions } from '../tables/options.js';

export interface ClusterOption {
  /** Has the workers do it, on rows that are in a topic, and waits for them. */
  readonly cluster?: boolean;
}

export interface DatasetOptions extends DataOptions, ClusterOption {}

export interface DatasetWork<Result> {
  /** Picks the columns to keep, before any row is read. */
  columns(all: readonly ColumnInfo[]): readonly string[];
  mayBeText: MayBeText;
  run(dataset: Dataset): Promise<Result>;
}

export function noRowsError({ data, where }: DataOptions, rowsRejected: number): InputError {
  if (where) return new InputError(`No rows are left: none meets --where ${where}`);
  const cause = rowsRejected > 0 ? 'that can be read' : 'below its header';
  return new InputError(`${data.join(', ')} has no rows ${data[0].startsWith('topic:') ? 'yet' : cause}.`);
}

/** Reads a table once into a local cache, and runs passes over it. */
export function overDataset<Result extends object>(
  options: DatasetOptions,
  watch: Watch,
  work: DatasetWork<Result>,
): Promise<Result & { readonly rowsRejected: number }> {
  return withTable(
    options.data,
    options,
    watch,
    async (table) => {
      const settings = { threads: options.threads, columns: work.columns(table.columns) };
      // The table shows its own progress, and knows how much is left.
      const dataset = await localDataset(table, settings, { ...watch, meter: undefined });
      try {
        if (dataset.rows === 0) throw noRowsError(options, table.rowsRejected);
        return { ...(await work.run(dataset)), rowsRejected: table.rowsRejected };
      } finally {
        await dataset.close();
      }
    },
    work.mayBeText,
  );
}
