import { map } from 'rxjs';
import type { OperatorFunction } from 'rxjs';
import { READINGS } from '../records/types.js';
import type { AirportWeather, Enriched, Flight } from '../records/types.js';
import type { Step } from '../runtime/topology.js';
import type { AirportHours } from '../state/airportHours.js';
import { HOUR } from '../time/duration.js';

const HOURS_BACK = 3;
const TREND_HOURS = 3;
const TRENDS = (['Visibility', 'WindSpeed', 'Altimeter'] as const).map((reading) => READINGS.indexOf(reading));

function weatherAsOf(store: AirportHours, airport: string, lastHour: number): AirportWeather | null {
  for (let hour = lastHour; hour > lastHour - HOURS_BACK; hour--) {
    const means = store.means(hour, airport);
    if (!means) continue;
    const earlier = store.means(hour - TREND_HOURS, airport);
    const values = means.slice();
    for (const reading of TRENDS) values.push(earlier ? means[reading] - earlier[reading] : NaN);
    return { hour: hour * HOUR, values };
  }
  return null;
}

/** Gives each flight, at both its airports, the newest of the three airport-hours that had ended at its score time. */
export function attachWeather(
  store: AirportHours,
  lead: number,
): OperatorFunction<Step<{ flights: Flight }>, Enriched[]> {
  return map(({ flights, from, tally }) =>
    flights.map((flight) => {
      const scoreTime = flight.ScheduledDeparture - lead;
      const lastHour = Math.floor(scoreTime / HOUR);
      const origin = weatherAsOf(store, flight.Origin, lastHour);
      const dest = weatherAsOf(store, flight.Dest, lastHour);
      if (origin) tally.withOriginWeather++;
      if (dest) tally.withDestWeather++;
      return { flight, origin, dest, late: scoreTime < from };
    }),
  );
}
