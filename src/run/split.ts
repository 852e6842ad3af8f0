import type { Selection } from '../models/cache/selection.js';
import { MINUTE } from '../time/duration.js';
import { DATE, OUTCOME } from './census.js';

export interface TimeSplit {
  readonly rule: string;
  /** The first score time of the test. */
  readonly testFrom: number;
  readonly train: Selection;
  readonly test: Selection;
}

/**
 * Tests on the latest year if there are several, else on the last fifth of the days, and trains on the outcomes that
 * were known before the test's first score. `firstDepartures` is by local date, like 20130105.
 */
export function splitByTime(firstDepartures: ReadonlyMap<number, number>, lead: number): TimeSplit {
  const dates = [...firstDepartures.keys()].sort((a, b) => a - b);
  const newYear = Math.floor(dates[dates.length - 1] / 10_000) * 10_000;
  const hasYears = dates[0] < newYear;
  const testDates = hasYears ? dates.filter((date) => date > newYear) : dates.slice(-Math.ceil(dates.length / 5));
  const testFrom = Math.min(...testDates.map((date) => firstDepartures.get(date) as number)) - lead;
  const labelled = { column: 'ArrDel15', atLeast: 0 };
  return {
    rule: hasYears ? 'the latest year' : 'the last fifth of the days',
    testFrom,
    train: { where: [labelled, { column: DATE, below: testDates[0] }, { column: OUTCOME, below: testFrom / MINUTE }] },
    test: { where: [labelled, { column: DATE, atLeast: testDates[0] }] },
  };
}
