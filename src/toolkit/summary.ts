import { summarize, summaryColumns, type Summary } from '../models/summary/summarize.js';
import type { Watch } from '../system/work.js';
import { overDataset, type DatasetOptions } from './dataset.js';

export interface SummaryOptions extends DatasetOptions {
  /** Such as `~ ArrDelay + ArrDelay:DayOfWeek`. The default is every column. */
  readonly formula?: string;
}

export type SummaryResult = Summary & { readonly rowsRejected: number };

export function summary(options: SummaryOptions, watch: Watch = {}): Promise<SummaryResult> {
  return overDataset(options, watch, {
    columns: (all) => summaryColumns(all, options.formula),
    mayBeText: () => true,
    run: (dataset) => summarize(dataset, { formula: options.formula }, watch),
  });
}
