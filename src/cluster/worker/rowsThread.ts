// The entry point of a thread that moves rows between the log and a cache.
import type { LogOptions } from '../../log/options.js';
import type { CacheDescription } from '../../models/cache/layout.js';
import { cachedTable } from '../../models/cache/selection.js';
import { parseModel } from '../../models/modelFile.js';
import { answerCalls } from '../../system/thread.js';
import { noCounts, predictedTable } from '../predictions.js';
import type { RequestFor } from '../request.js';
import { persist, withLogAgain, withWriter } from '../retry.js';
import { writeTablePart } from '../tableWriter.js';
import { readShards, type ShardReading } from './readShards.js';

interface Predicting {
  readonly options: LogOptions;
  readonly request: RequestFor<'predict'>;
  readonly cache: CacheDescription;
  readonly shard: number;
  readonly tableRows: number;
}

function predict({ options, request, cache, shard, tableRows }: Predicting) {
  const model = parseModel(JSON.parse(request.model), "The job's model");
  return withLogAgain(options, (log) =>
    withWriter(log, `table-${request.out}-${shard}`, async (writer) => {
      const counts = noCounts();
      const rows = predictedTable(cachedTable(cache), model, request.options, counts);
      const table = { columns: rows.columns, rows: tableRows };
      await writeTablePart(log, writer, { topic: request.out, table, part: shard, rows });
      return counts;
    }),
  );
}

const api = {
  read: ({ options, reading }: { options: LogOptions; reading: ShardReading }) =>
    persist(() => withLogAgain(options, (log) => readShards(log, reading))),
  predict: (input: Predicting) => persist(() => predict(input)),
};

export type RowsApi = typeof api;

answerCalls(api);
