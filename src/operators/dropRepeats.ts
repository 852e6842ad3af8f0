import { map } from 'rxjs';
import type { MonoTypeOperatorFunction } from 'rxjs';
import type { RecentFlights } from '../state/recentFlights.js';
import type { Timeline } from './timeline.js';

/** Takes out flights that were seen in the last days, and forgets older ones, landed or not. */
export function dropRepeats(recent: RecentFlights): MonoTypeOperatorFunction<Timeline> {
  return map((step) => {
    step.tally.forgotten += recent.forgetBefore(step.from);
    const enriched = recent.admit(step.enriched);
    step.tally.repeated += step.enriched.length - enriched.length;
    return { ...step, enriched };
  });
}
