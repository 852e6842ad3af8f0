import { map } from 'rxjs';
import type { OperatorFunction } from 'rxjs';
import { AIRCRAFT_COLUMNS, LIVE_COLUMNS } from '../features/columns.js';
import type { LiveFeatures } from '../features/liveFeatures.js';
import type { FlightRow } from '../records/columns.js';
import type { Settings } from '../runtime/settings.js';
import { walk } from './timeline.js';
import type { Timeline } from './timeline.js';

export type FeaturedTimeline = Timeline & { readonly rows: readonly FlightRow[] };

/** Adds a row for each flight: itself, and what the events before its score time say about it. */
export function addLiveFeatures(
  features: LiveFeatures | null,
  { lead, aircraft }: Settings,
): OperatorFunction<Timeline, FeaturedTimeline> {
  const hidden = aircraft ? [] : AIRCRAFT_COLUMNS.map((name) => LIVE_COLUMNS.indexOf(name));
  return map((step) => {
    if (!features) return { ...step, rows: step.enriched.map((enriched) => ({ enriched, live: null })) };
    const rows: FlightRow[] = [];
    walk(step, lead, {
      onFlight(enriched) {
        const live = features.onFlight(enriched);
        for (const column of hidden) live[column] = NaN;
        rows.push({ enriched, live });
      },
      onDeparture: (departure) => features.onDeparture(departure),
      onOutcome: (outcome) => features.onOutcome(outcome),
    });
    return { ...step, rows };
  });
}
