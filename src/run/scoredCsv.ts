import { closeSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { LIVE_COLUMNS } from '../features/columns.js';
import { csvLine } from '../files/csvCell.js';
import type { Log } from '../log/contract.js';
import { ENRICHED_COLUMNS } from '../records/columns.js';
import { WEATHER_COLUMNS } from '../records/types.js';
import type { AirportWeather, Scored } from '../records/types.js';
import { shortestFloat } from '../system/floats.js';
import { labelledFlights } from '../training/labelledFlights.js';
import type { FlightSource } from '../training/labelledFlights.js';
import { CsvBytes } from './csvBytes.js';

export interface ScoredCsv {
  readonly source: FlightSource;
  readonly path: string;
  readonly hasLive: boolean;
  readonly hasReasons: boolean;
}

function writeWeather(out: CsvBytes, weather: AirportWeather | null): void {
  if (!weather) return out.empty(1 + WEATHER_COLUMNS.length);
  out.time(weather.hour);
  for (const value of weather.values) out.number(value);
}

function writeScored(out: CsvBytes, { enriched, probability, model, onlineProbability }: Scored): void {
  const { flight } = enriched;
  out.text(flight.FlightId);
  out.text(flight.Carrier);
  out.text(flight.FlightNumber);
  out.text(flight.TailNumber);
  out.text(flight.Origin);
  out.text(flight.Dest);
  out.time(flight.ScheduledDeparture);
  out.time(flight.ScheduledArrival);
  out.number(flight.Year);
  out.number(flight.Month);
  out.number(flight.DayOfMonth);
  out.number(flight.DayOfWeek);
  out.number(flight.DepHour);
  out.number(flight.ArrHour);
  out.number(flight.Distance);
  writeWeather(out, enriched.origin);
  writeWeather(out, enriched.dest);
  out.number(Number(enriched.late));
  out.number(probability);
  out.text(model);
  out.number(onlineProbability);
}

/** Writes a row for each scored flight, with its outcome. The file appears only when it is whole. */
export async function writeScoredCsv(log: Log, { source, path, hasLive, hasReasons }: ScoredCsv): Promise<void> {
  const header = [
    ...ENRICHED_COLUMNS.map(({ name }) => name),
    ...['Probability', 'Model', 'OnlineProbability', 'ArrDelay', 'ArrDel15'],
    ...(hasReasons ? ['Reasons'] : []),
    ...(hasLive ? LIVE_COLUMNS : []),
  ];
  const out = new CsvBytes();
  const file = openSync(`${path}.partial`, 'w');
  try {
    writeFileSync(file, csvLine(header));
    for await (const { rows, ArrDelay, ArrDel15 } of labelledFlights(log, source)) {
      (rows as readonly Scored[]).forEach((row, i) => {
        writeScored(out, row);
        out.number(ArrDelay[i]);
        out.number(ArrDel15[i]);
        if (hasReasons) {
          out.text(row.reasons.map(({ column, effect }) => `${column}=${shortestFloat(effect)}`).join(' '));
        }
        if (hasLive && row.live) for (const value of row.live) out.float(value);
        else if (hasLive) out.empty(LIVE_COLUMNS.length);
        out.endRow();
      });
      writeFileSync(file, out.take());
    }
  } finally {
    closeSync(file);
  }
  renameSync(`${path}.partial`, path);
}
