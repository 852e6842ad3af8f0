import type { Log } from '../log/contract.js';
import type { CacheDescription } from '../models/cache/layout.js';
import { CacheWriter } from '../models/cache/writer.js';
import type { Column, ColumnInfo } from '../models/chunk.js';
import type { Flight } from '../records/types.js';
import type { AirportCoverage } from '../report/data.js';
import { startMeter } from '../system/work.js';
import type { Watch } from '../system/work.js';
import { MINUTE } from '../time/duration.js';
import { labelledChunk, labelledColumns, labelledFlights } from '../training/labelledFlights.js';
import type { FlightSource } from '../training/labelledFlights.js';

/** Columns that only the split needs. Times are minutes since 1970, and the local date is like 20130105. */
export const DATE = '#date';
export const DEPARTURE = '#departure';
export const OUTCOME = '#outcome';

/** One reading of the scored flights: what the report counts, and a cache for the fits. */
export interface Census {
  readonly cache: CacheDescription;
  readonly coverage: readonly AirportCoverage[];
  /** The first scheduled departure of each local date. */
  readonly firstDepartures: ReadonlyMap<number, number>;
  readonly period: { readonly from: number; readonly to: number } | undefined;
  readonly late: number;
}

type Counts = { -readonly [Name in keyof AirportCoverage]: AirportCoverage[Name] };

const dateOf = ({ Year, Month, DayOfMonth }: Flight): number => Year * 10_000 + Month * 100 + DayOfMonth;

export async function takeCensus(
  log: Log,
  source: FlightSource,
  plan: { readonly columns: readonly string[]; readonly scratch: string; readonly flights: number },
  watch: Watch,
): Promise<Census> {
  const own = [DATE, DEPARTURE, OUTCOME].map((name): ColumnInfo => ({ name, kind: 'number' }));
  const wanted = labelledColumns('scored').filter(({ name }) => plan.columns.includes(name));
  const writer = new CacheWriter([...wanted, ...own], { scratch: plan.scratch });
  const airports = new Map<string, Counts>();
  const countsAt = (airport: string): Counts => {
    let counts = airports.get(airport);
    if (!counts) {
      counts = { airport, departures: 0, departuresWithWeather: 0, arrivals: 0, arrivalsWithWeather: 0 };
      airports.set(airport, counts);
    }
    return counts;
  };
  const firstDepartures = new Map<number, number>();
  let last = -Infinity;
  let late = 0;

  const meter = startMeter(watch, 'Reading the scores', 'flights', plan.flights);
  try {
    for await (const batch of labelledFlights(log, source, watch)) {
      const dates = new Float64Array(batch.rows.length);
      const departures = new Float64Array(batch.rows.length);
      batch.rows.forEach(({ enriched }, i) => {
        const { flight } = enriched;
        const origin = countsAt(flight.Origin);
        const dest = countsAt(flight.Dest);
        origin.departures++;
        dest.arrivals++;
        if (enriched.origin) origin.departuresWithWeather++;
        if (enriched.dest) dest.arrivalsWithWeather++;
        if (enriched.late) late++;
        const date = (dates[i] = dateOf(flight));
        const time = flight.ScheduledDeparture;
        if (time < (firstDepartures.get(date) ?? Infinity)) firstDepartures.set(date, time);
        last = Math.max(last, time);
        departures[i] = time / MINUTE;
      });
      const columns = new Map<string, Column>(
        labelledChunk(
          batch,
          wanted.map(({ name }) => name),
        ).columns,
      );
      columns.set(DATE, { kind: 'number', values: dates });
      columns.set(DEPARTURE, { kind: 'number', values: departures });
      columns.set(OUTCOME, { kind: 'number', values: batch.outcomeTime.map((time) => time / MINUTE) });
      writer.append({ rows: batch.rows.length, columns });
      meter.advance(batch.rows.length);
    }
    const period = firstDepartures.size > 0 ? { from: Math.min(...firstDepartures.values()), to: last } : undefined;
    return { cache: writer.finish(), coverage: [...airports.values()], firstDepartures, period, late };
  } catch (error) {
    writer.discard();
    throw error;
  } finally {
    meter.done();
  }
}
