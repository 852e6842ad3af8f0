import type { Scored } from '../../records/types.js';

export const FLIGHTS_AN_AIRPORT = 50;
const MOST_AIRPORTS = 2000;

const departureOf = ({ enriched }: Scored): number => enriched.flight.ScheduledDeparture;

/** The latest scored flights of each airport. */
export class Board {
  /** Why the flights may be out of date, while they may. */
  problem: string | undefined = 'Reading the log.';
  private readonly byAirport = new Map<string, Scored[]>();

  add(record: Scored): void {
    const { Origin, FlightId } = record.enriched.flight;
    const flights = (this.byAirport.get(Origin) ?? []).filter(({ enriched }) => enriched.flight.FlightId !== FlightId);
    const place = flights.findIndex((other) => departureOf(other) <= departureOf(record));
    flights.splice(place < 0 ? flights.length : place, 0, record);
    flights.length = Math.min(flights.length, FLIGHTS_AN_AIRPORT);

    // A map keeps the order of insertion, so its first airport is the one that has been quiet for longest.
    this.byAirport.delete(Origin);
    this.byAirport.set(Origin, flights);
    if (this.byAirport.size > MOST_AIRPORTS) this.byAirport.delete(this.byAirport.keys().next().value as string);
  }

  airports(): string[] {
    return [...this.byAirport.keys()].sort();
  }

  /** The latest first. */
  departures(airport: string): readonly Scored[] {
    return this.byAirport.get(airport) ?? [];
  }

  /** The airport with the most flights on the board, and among those the one whose oldest is most recent. */
  busiest(): string | undefined {
    const oldest = (flights: Scored[]): number => departureOf(flights[flights.length - 1]);
    return [...this.byAirport].sort(([, a], [, b]) => b.length - a.length || oldest(b) - oldest(a))[0]?.[0];
  }
}
