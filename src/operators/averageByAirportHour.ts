import { mergeMap, of, tap } from 'rxjs';
import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Observation } from '../records/types.js';
import type { Step } from '../runtime/topology.js';
import type { AirportHours } from '../state/airportHours.js';
import { HOUR } from '../time/duration.js';

/** Enough for a flight that comes a day late: the three hours that it may take, and their trends. */
const KEPT_HOURS = 30;

/** How long after its time an observation can still be in a window that is kept. */
export const WEATHER_KEPT_FOR = (KEPT_HOURS + 1) * HOUR;

/**
 * Files each observation under its airport-hour, and expires old windows. Steps pass unchanged.
 *
 * Observations need not wait for their time: a flight only looks at hours that ended by its own.
 */
export function averageByAirportHour<S extends Step<{ weather: Observation }>>(
  store: AirportHours,
): MonoTypeOperatorFunction<S> {
  const expireAt = (watermark: number): void => store.expireBefore(Math.ceil(watermark / HOUR) - KEPT_HOURS);
  return mergeMap((step) => {
    expireAt(step.from);
    for (const observation of step.weather) store.add(observation);
    // Once the step's flights have their weather, what the next step would drop need not be saved.
    return of(step).pipe(tap({ complete: () => expireAt(step.until) }));
  });
}
