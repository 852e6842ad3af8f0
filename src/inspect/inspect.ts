import { airportsWith, openStationTables } from '../airports/load.js';
import { openStationTable, withStationLists, type StationTable } from '../airports/stationTables.js';
import type { Airports } from '../airports/table.js';
import { listSources, type Source } from '../files/sources.js';
import { openTable } from '../files/table.js';
import { parseColumnMap } from '../ingest/flights/columns.js';
import { openFlightFile, type FlightFile } from '../ingest/flights/file.js';
import { readFlights, type FlightSink } from '../ingest/flights/read.js';
import type { WeatherFile } from '../ingest/weather/layout.js';
import { openWeather } from '../ingest/weather/open.js';
import { InputError } from '../system/errors.js';
import { startMeter, type Watch } from '../system/work.js';
import { DAY, MINUTE } from '../time/duration.js';
import { Coverage } from './coverage.js';
import type { Inspection, InspectOptions } from './options.js';
import { Tally } from './tally.js';

interface Entry {
  readonly source: Source;
  readonly tally: Tally;
}

async function unknownLayout(source: Source): Promise<InputError> {
  const { header, isBinary } = await openTable(source, { decimal: '.' });
  if (isBinary)
    return new InputError('It is not text, Parquet, zip, gzip, bzip2 or zstd. Unpack it, or save it as CSV.');
  if (header.length === 0) return new InputError('It is empty. Download or save it again.');
  return new InputError(
    `It is in no known layout of flights, weather or stations. It starts with: ${header.join(', ').slice(0, 120)}\n` +
      'If it holds flights, name its columns: --column Date=NAME Origin=NAME Dest=NAME ScheduledDeparture=NAME.',
  );
}

async function sortByKind(entries: readonly Entry[], options: InspectOptions) {
  const kinds = {
    weather: [] as Entry[],
    flights: [] as Entry[],
    tables: [] as StationTable[],
    lists: [] as StationTable[],
  };
  for (const entry of entries) {
    const { source, tally } = entry;
    await tally.attempt(async () => {
      if (await openWeather(source, options)) return void kinds.weather.push(entry);
      if (await openFlightFile(source, options)) return void kinds.flights.push(entry);
      const table = await openStationTable(source, options);
      if (!table && source.named) throw await unknownLayout(source);
      if (!table) return;
      tally.describe({ kind: 'stations', layout: table.layout });
      tally.used = (await table.rows({ warn: (warning) => tally.describe({ warning }) })).length;
      // As in a run, the station list in a QCLCD archive only fills gaps.
      (table.kind === 'stations' && source.member ? kinds.lists : kinds.tables).push(table);
    });
  }
  return kinds;
}

async function tallyWeather(file: WeatherFile, airports: Airports, tally: Tally, coverage: Coverage, watch: Watch) {
  const { layout, units, clock, assumption } = file;
  tally.describe({ kind: 'weather', layout, units, clock, warning: assumption ? `It ${assumption}` : null });
  for await (const { observations, rejected, counts } of file.batches(airports)) {
    watch.signal?.throwIfAborted();
    for (const { Airport, Time } of observations) {
      tally.see(Airport, Math.floor(Time / DAY));
      coverage.addObservation(Airport, Time);
    }
    for (const row of rejected) tally.problem(row);
    tally.used += counts.used;
    tally.rejected += counts.rejected;
    tally.impossibleValues += counts.impossibleValues;
  }
}

function flightSink(file: FlightFile, tally: Tally, coverage: Coverage, lead: number): FlightSink {
  const clock = file.stamped ? 'as each time says, else local' : 'local, with daylight saving';
  tally.describe({ kind: 'flights', layout: file.layout, units: 'minutes, miles', clock });
  return {
    flight({ origin, dest, day, departure }) {
      tally.used++;
      tally.see(origin.code, day);
      tally.see(dest.code, day);
      coverage.addFlight(origin.code, dest.code, departure * MINUTE - lead);
    },
    reject(row) {
      tally.rejected++;
      tally.problem(row);
    },
  };
}

/** Reads files as a run would, and tells what is in them and how well their weather covers their flights. */
export async function inspectFiles(options: InspectOptions, watch: Watch = {}): Promise<Inspection> {
  parseColumnMap(options.column);
  const entries = (await listSources(options.files)).map((source) => ({ source, tally: new Tally(source.name) }));
  const { weather, flights, tables, lists } = await sortByKind(entries, options);
  const airports = await airportsWith([...tables, ...(await openStationTables(options.stations, options))], watch);
  const weatherAirports = await withStationLists(airports, lists);
  const coverage = new Coverage();
  const totalBytes = [...weather, ...flights].reduce((sum, { source }) => sum + source.bytes, 0);
  const meter = startMeter(watch, 'Inspecting', 'bytes', totalBytes);
  const onRead = (bytes: number) => meter.advance(bytes);
  try {
    for (const { source, tally } of weather) {
      await tally.attempt(async () => {
        const file = await openWeather(source, options, onRead);
        if (file) await tallyWeather(file, weatherAirports, tally, coverage, watch);
      });
    }
    for (const { source, tally } of flights) {
      await tally.attempt(async () => {
        const file = await openFlightFile(source, options, onRead);
        if (file) await readFlights(file, airports, flightSink(file, tally, coverage, options.lead ?? 0), watch.signal);
      });
    }
  } finally {
    meter.done();
  }
  return { files: entries.map(({ tally }) => tally.result()), coverage: coverage.result() };
}
