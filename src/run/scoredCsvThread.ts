// Writes scored.csv while the main thread fits.
import { openLog } from '../log/open.js';
import type { LogOptions } from '../log/options.js';
import { answerCalls } from '../system/thread.js';
import { writeScoredCsv } from './scoredCsv.js';
import type { ScoredCsv } from './scoredCsv.js';

const api = {
  async write({ options, csv }: { options: LogOptions; csv: ScoredCsv }): Promise<void> {
    const log = await openLog(options, 'read');
    await writeScoredCsv(log, csv).finally(() => log.close());
  },
};

export type ScoredCsvApi = typeof api;

answerCalls(api);
