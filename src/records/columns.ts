import { LIVE_COLUMNS } from '../features/columns.js';
import type { Chunk, Column, ColumnInfo } from '../models/chunk.js';
import { isoTime } from '../time/isoTime.js';
import { WEATHER_COLUMNS } from './types.js';
import type { Scored } from './types.js';

/** A flight with its features, and its score if it has one yet. */
export type FlightRow = Pick<Scored, 'enriched' | 'live'> & Partial<Scored>;

type Maker = ColumnInfo & { make(rows: readonly FlightRow[]): Column };

function numbers(name: string, get: (row: FlightRow) => number | null | undefined): Maker {
  return {
    name,
    kind: 'number',
    make(rows) {
      const values = new Float64Array(rows.length);
      for (let i = 0; i < rows.length; i++) values[i] = get(rows[i]) ?? NaN;
      return { kind: 'number', values };
    },
  };
}

/** The factor of some texts. */
export function factorOf<Row>(rows: readonly Row[], get: (row: Row) => string | null | undefined): Column {
  const codes = new Int32Array(rows.length);
  const levels = new Map<string, number>();
  for (let i = 0; i < rows.length; i++) {
    const text = get(rows[i]) ?? null;
    let code = text === null ? -1 : levels.get(text);
    if (code === undefined) levels.set(text as string, (code = levels.size));
    codes[i] = code;
  }
  return { kind: 'factor', codes, levels: [...levels.keys()] };
}

function texts(name: string, get: (row: FlightRow) => string | null | undefined): Maker {
  return { name, kind: 'factor', make: (rows) => factorOf(rows, get) };
}

function times(name: string, get: (row: FlightRow) => number | null | undefined): Maker {
  return texts(name, (row) => {
    const time = get(row) ?? null;
    return time === null ? null : isoTime(time);
  });
}

/** The many columns that are cells of an array share one loop, which makes no call for a row. */
function cells(name: string, part: 'Origin' | 'Dest' | 'Live', index: number): Maker {
  return {
    name,
    kind: 'number',
    make(rows) {
      const values = new Float64Array(rows.length);
      for (let i = 0; i < rows.length; i++) {
        const row = rows[i];
        const all = part === 'Live' ? row.live : (part === 'Origin' ? row.enriched.origin : row.enriched.dest)?.values;
        values[i] = all ? all[index] : NaN;
      }
      return { kind: 'number', values };
    },
  };
}

const ENRICHED: readonly Maker[] = [
  texts('FlightId', (row) => row.enriched.flight.FlightId),
  texts('Carrier', (row) => row.enriched.flight.Carrier),
  texts('FlightNumber', (row) => row.enriched.flight.FlightNumber),
  texts('TailNumber', (row) => row.enriched.flight.TailNumber),
  texts('Origin', (row) => row.enriched.flight.Origin),
  texts('Dest', (row) => row.enriched.flight.Dest),
  times('ScheduledDeparture', (row) => row.enriched.flight.ScheduledDeparture),
  times('ScheduledArrival', (row) => row.enriched.flight.ScheduledArrival),
  numbers('Year', (row) => row.enriched.flight.Year),
  numbers('Month', (row) => row.enriched.flight.Month),
  numbers('DayOfMonth', (row) => row.enriched.flight.DayOfMonth),
  numbers('DayOfWeek', (row) => row.enriched.flight.DayOfWeek),
  numbers('DepHour', (row) => row.enriched.flight.DepHour),
  numbers('ArrHour', (row) => row.enriched.flight.ArrHour),
  numbers('Distance', (row) => row.enriched.flight.Distance),
  times('WeatherHourOrigin', (row) => row.enriched.origin?.hour),
  ...WEATHER_COLUMNS.map((name, i) => cells(`${name}Origin`, 'Origin', i)),
  times('WeatherHourDest', (row) => row.enriched.dest?.hour),
  ...WEATHER_COLUMNS.map((name, i) => cells(`${name}Dest`, 'Dest', i)),
  numbers('Late', (row) => Number(row.enriched.late)),
];

const LIVE: readonly Maker[] = LIVE_COLUMNS.map((name, i) => cells(name, 'Live', i));

const SCORES: readonly Maker[] = [
  numbers('Probability', (row) => row.probability),
  texts('Model', (row) => row.model),
  numbers('OnlineProbability', (row) => row.onlineProbability),
];

const MAKERS = new Map([...ENRICHED, ...LIVE, ...SCORES].map((maker) => [maker.name, maker]));
const infoOf = (makers: readonly Maker[]): ColumnInfo[] => makers.map(({ name, kind }) => ({ name, kind }));

export const ENRICHED_COLUMNS: readonly ColumnInfo[] = infoOf(ENRICHED);
export const SCORED_COLUMNS: readonly ColumnInfo[] = infoOf([...ENRICHED, ...SCORES, ...LIVE]);

/** The rows by column, as models take them. The names are among `SCORED_COLUMNS`. */
export function flightChunk(rows: readonly FlightRow[], names: readonly string[]): Chunk {
  return { rows: rows.length, columns: new Map(names.map((name) => [name, (MAKERS.get(name) as Maker).make(rows)])) };
}
