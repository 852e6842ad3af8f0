import { existsSync, statSync } from 'node:fs';
import { readModel } from '../models/modelFile.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { withTable, type OpenTable } from '../tables/open.js';
import type { DataOptions } from '../tables/options.js';
import { checkNotAnInput, destinationOf, rejectedBeside, type OutputFormat } from '../tables/output/destination.js';
import { writeSource } from '../tables/output/writeSource.js';
import type { ClusterOption } from './dataset.js';
import { withPredictions, type PredictionCounts, type PredictionOptions } from './predictions.js';

export interface PredictOptions extends DataOptions, PredictionOptions, ClusterOption {
  /** A file that `fit` or `run` saved. */
  readonly model: string;
  /** A `.csv`, `.jsonl` or `.parquet` file, or `-` for standard output. With `cluster`, a new `topic:NAME`. */
  readonly out: string;
  /** For a path whose extension does not tell. The default is CSV. */
  readonly format?: OutputFormat;
}

export interface PredictResult extends Readonly<PredictionCounts> {
  readonly out: string;
  readonly rowsRejected: number;
}

export async function predict(options: PredictOptions, watch: Watch = {}): Promise<PredictResult> {
  if (options.out.startsWith('topic:')) {
    throw new InputError(`--out ${options.out} goes with --cluster. Here, name a file.`);
  }
  const destination = destinationOf(options.out, options.format);
  const model = await readModel(options.model);
  const tableOptions = { ...options, rejected: options.rejected ?? rejectedBeside(destination) };

  async function write(table: OpenTable): Promise<PredictResult> {
    checkNotAnInput(destination.path, [options.model, ...table.paths]);
    if (existsSync(destination.path) && statSync(destination.path).isDirectory()) {
      throw new InputError(`${destination.path} is a folder. Name a file with --out.`);
    }
    const counts: PredictionCounts = { rows: 0, rowsMissing: 0, unseenLevels: {} };
    await writeSource(withPredictions(table.source, model, options, counts), destination, watch);
    return { out: destination.path, ...counts, rowsRejected: table.rowsRejected };
  }
  const mayBeText = (column: string): boolean =>
    !model.inputs.some(({ name, kind }) => name === column && kind === 'number');
  return withTable(options.data, tableOptions, watch, write, mayBeText);
}
