import { tap } from 'rxjs';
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
 * Expires old windows, and files each observation under its airport-hour. Steps pass unchanged.
 *
 * Observations need not wait for their time: a flight only looks at hours that ended by its own.
 */
export function averageByAirportHour<S extends Step<{ weather: Observation }>>(
  store: AirportHours,
): MonoTypeOperatorFunction<S> {
  return tap(({ weather, from }) => {
    store.expireBefore(Math.ceil(from / HOUR) - KEPT_HOURS);
    for (const observation of weather) store.add(observation);
  });
}
