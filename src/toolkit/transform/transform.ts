import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../system/errors.js';
import type { Watch } from '../../system/work.js';
import { distinctNames } from '../../tables/columns.js';
import { copyTo } from '../../tables/duckdb/copy.js';
import { Engine, type Relation } from '../../tables/duckdb/engine.js';
import { quoteName } from '../../tables/duckdb/sql.js';
import { withReading } from '../../tables/open.js';
import type { DataOptions } from '../../tables/options.js';
import {
  checkFree,
  checkNotAnInput,
  destinationOf,
  isDevice,
  rejectedBeside,
  writeInPlace,
  type Destination,
  type OutputFormat,
} from '../../tables/output/destination.js';
import { checkDraw, drawParts, type DrawOptions } from './draw.js';
import { findInputs, queryInputs } from './inputs.js';
import { checkSet, isSet, writeSet, type SetOptions } from './sets.js';

export interface TransformOptions extends DataOptions, DrawOptions, SetOptions {
  /** A query over the inputs. A source written `NAME=path` is the table NAME, and the others are `data`. */
  readonly sql?: string;
  readonly out: string;
  /** For a path whose extension does not tell. The default is CSV. */
  readonly format?: OutputFormat;
  readonly overwrite?: boolean;
  /** What DuckDB may hold, in megabytes, before it spills to disk. Default 1000. */
  readonly memory?: number;
}

export interface TransformResult {
  readonly rows: number;
  readonly rowsRejected: number;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  /** One, or the training and the test part. */
  readonly outputs: readonly { readonly path: string; readonly rows: number; readonly files: number }[];
}

const PLACE = quoteName('place of row');

/** `tips.csv` splits into `tips-train.csv` and `tips-test.csv`, and the folder `tips` gets `train.csv` and `test.csv`. */
function targetsOf({ path, stem, extension, format }: Destination, options: TransformOptions): string[] {
  if (isDevice(path) && (isSet(options) || options.split !== undefined)) {
    throw new InputError('Several files cannot go to standard output. Name a path with --out.');
  }
  if (options.split === undefined) return [path];
  const named = (part: string): string => join(path, isSet(options) ? part : `${part}.${format}`);
  return ['train', 'test'].map((part) => (extension ? `${stem}-${part}${extension}` : named(part)));
}

/** Gives repeated names, as a join with `SELECT *` makes, a number. */
function withDistinctNames({ sql, subject, columns }: Relation): Relation {
  const names = distinctNames(columns.map(({ name }) => name));
  const renamed = columns.map(({ sqlType }, index) => ({ name: names[index], sqlType }));
  return { sql: `(FROM ${sql} AS result(${names.map(quoteName).join(', ')}))`, subject, columns: renamed };
}

/** The rows of each output, with their places in the result. */
async function partsOf(engine: Engine, result: Relation, options: TransformOptions): Promise<Relation[]> {
  if (options.sample === undefined && options.split === undefined && !isSet(options)) return [result];
  const numbered = `SELECT *, row_number() OVER () - 1 AS ${PLACE} FROM ${result.sql}`;
  const [[rows]] = await engine.run(`CREATE TEMP TABLE "whole result" AS ${numbered}`, result.subject);
  const conditions = await drawParts(engine, Number(rows), PLACE, options);
  return conditions.map((condition) => ({ ...result, sql: `(FROM "whole result" WHERE ${condition})` }));
}

/** Queries, samples, splits or converts tables. The same call on the same input writes the same rows in the same order. */
export async function transform(options: TransformOptions, watch: Watch = {}): Promise<TransformResult> {
  checkDraw(options);
  checkSet(options);
  const destination = destinationOf(options.out, options.format);
  const targets = targetsOf(destination, options);
  const inputs = await findInputs(options.data, watch);
  const paths = [...inputs.values()].flatMap((origin) =>
    'files' in origin ? origin.files.map(({ path }) => path) : [],
  );
  for (const target of targets) {
    checkNotAnInput(target, paths);
    checkFree(target, options.overwrite ?? false);
  }
  // Here `partitions` counts files, and says nothing about a topic that is read.
  const tableOptions = { ...options, partitions: undefined, rejected: options.rejected ?? rejectedBeside(destination) };

  return withReading(
    tableOptions,
    watch,
    () => true,
    async (reading) => {
      // On several threads, joins and sums come out in an order that differs from run to run.
      const threads = options.sql === undefined ? Math.min(4, availableParallelism()) : 1;
      const engine = await Engine.start({ memoryMegabytes: options.memory ?? 1000, threads }, watch);
      try {
        const result = withDistinctNames(await queryInputs(engine, inputs, options.sql, reading));
        const parts = await partsOf(engine, result, options);
        const write = async (drafts: readonly string[]): Promise<TransformResult['outputs']> => {
          const outputs = [];
          for (const [index, part] of parts.entries()) {
            const written = isSet(options)
              ? await writeSet(engine, part, PLACE, drafts[index], destination, options)
              : { rows: await copyTo(engine, part, drafts[index], destination), files: 1 };
            outputs.push({ path: targets[index], ...written });
          }
          return outputs;
        };
        const outputs = await writeInPlace(targets, write);
        return {
          rows: outputs.reduce((sum, { rows }) => sum + rows, 0),
          rowsRejected: reading.setAside.count,
          columns: result.columns.map(({ name, sqlType }) => ({ name, type: sqlType })),
          outputs,
        };
      } finally {
        engine.close();
      }
    },
  );
}
