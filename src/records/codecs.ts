// The busy topics have codecs of their own, field for field as in `schemas/`. Their tests hold them against avsc.
import type { Codec } from '../avro/codec.js';
import type { AvroReader } from '../avro/reader.js';
import type { AvroWriter } from '../avro/writer.js';
import { LIVE_COLUMNS } from '../features/columns.js';
import { STATUSES, WEATHER_COLUMNS } from './types.js';
import type { AirportWeather, Departure, Enriched, Flight, Observation, Outcome, Reason, Scored } from './types.js';

const EARLIEST = Date.parse('1800-01-01');
const LATEST = Date.parse('2300-01-01');

/** One time in the wrong unit would otherwise make every later record late. */
function readTime(input: AvroReader): number {
  const time = input.long();
  if (time >= EARLIEST && time < LATEST) return time;
  throw new RangeError(`the time ${time} is not in milliseconds since 1970`);
}

export const flightCodec: Codec<Flight> = {
  schema: 'flight',
  write(out, flight) {
    out.string(flight.FlightId);
    out.optionalString(flight.Carrier);
    out.optionalString(flight.FlightNumber);
    out.optionalString(flight.TailNumber);
    out.string(flight.Origin);
    out.string(flight.Dest);
    out.long(flight.ScheduledDeparture);
    out.optionalLong(flight.ScheduledArrival);
    out.int(flight.Year);
    out.int(flight.Month);
    out.int(flight.DayOfMonth);
    out.int(flight.DayOfWeek);
    out.int(flight.DepHour);
    out.optionalInt(flight.ArrHour);
    out.optionalDouble(flight.Distance);
  },
  read: (input) => ({
    FlightId: input.string(),
    Carrier: input.optionalString(),
    FlightNumber: input.optionalString(),
    TailNumber: input.optionalString(),
    Origin: input.string(),
    Dest: input.string(),
    ScheduledDeparture: readTime(input),
    ScheduledArrival: input.present() ? readTime(input) : null,
    Year: input.int(),
    Month: input.int(),
    DayOfMonth: input.int(),
    DayOfWeek: input.int(),
    DepHour: input.int(),
    ArrHour: input.optionalInt(),
    Distance: input.optionalDouble(),
  }),
};

export const departureCodec: Codec<Departure> = {
  schema: 'departure',
  write(out, departure) {
    out.string(departure.FlightId);
    out.optionalString(departure.Carrier);
    out.optionalString(departure.TailNumber);
    out.string(departure.Origin);
    out.string(departure.Dest);
    out.long(departure.ScheduledDeparture);
    out.optionalLong(departure.ScheduledArrival);
    out.long(departure.Time);
  },
  read: (input) => ({
    FlightId: input.string(),
    Carrier: input.optionalString(),
    TailNumber: input.optionalString(),
    Origin: input.string(),
    Dest: input.string(),
    ScheduledDeparture: readTime(input),
    ScheduledArrival: input.present() ? readTime(input) : null,
    Time: readTime(input),
  }),
};

function labelOf(ArrDelay: number | null, flag: number | null): 0 | 1 | null {
  if (flag === 0 || flag === 1) return flag;
  if (flag !== null) throw new RangeError(`ArrDel15 is ${flag}, not 0 or 1`);
  if (ArrDelay === null) return null;
  return ArrDelay >= 15 ? 1 : 0;
}

export const outcomeCodec: Codec<Outcome> = {
  schema: 'outcome',
  write(out, outcome) {
    out.string(outcome.FlightId);
    out.string(outcome.Origin);
    out.long(outcome.Time);
    out.int(STATUSES.indexOf(outcome.Status));
    out.optionalDouble(outcome.ArrDelay);
    out.optionalInt(outcome.ArrDel15);
  },
  read(input) {
    const FlightId = input.string();
    const Origin = input.string();
    const Time = readTime(input);
    const Status = STATUSES[input.int()];
    if (!Status) throw new RangeError('Status has no such symbol');
    const delay = input.optionalDouble();
    const label = labelOf(delay, input.optionalInt());
    const landed = Status === 'landed';
    return { FlightId, Origin, Time, Status, ArrDelay: landed ? delay : null, ArrDel15: landed ? label : null };
  },
};

export const observationCodec: Codec<Observation> = {
  schema: 'observation',
  write(out, observation) {
    out.string(observation.Airport);
    out.string(observation.Station);
    out.long(observation.Time);
    out.optionalDouble(observation.Visibility);
    out.optionalDouble(observation.DryBulbCelsius);
    out.optionalDouble(observation.DewPointCelsius);
    out.optionalDouble(observation.RelativeHumidity);
    out.optionalDouble(observation.WindSpeed);
    out.optionalDouble(observation.Altimeter);
    out.optionalDouble(observation.WindGust);
    out.optionalDouble(observation.Precipitation);
    out.optionalDouble(observation.Ceiling);
  },
  read: (input) => ({
    Airport: input.string(),
    Station: input.string(),
    Time: readTime(input),
    Visibility: input.optionalDouble(),
    DryBulbCelsius: input.optionalDouble(),
    DewPointCelsius: input.optionalDouble(),
    RelativeHumidity: input.optionalDouble(),
    WindSpeed: input.optionalDouble(),
    Altimeter: input.optionalDouble(),
    WindGust: input.optionalDouble(),
    Precipitation: input.optionalDouble(),
    Ceiling: input.optionalDouble(),
  }),
};

const NO_WEATHER: readonly number[] = WEATHER_COLUMNS.map(() => NaN);
const NO_LIVE: readonly number[] = LIVE_COLUMNS.map(() => NaN);
const NO_REASONS: readonly Reason[] = [];

function writeWeather(out: AvroWriter, weather: AirportWeather | null): void {
  if (!weather) return out.nulls(1 + WEATHER_COLUMNS.length);
  out.optionalLong(weather.hour);
  for (const value of weather.values) if (out.present(!Number.isNaN(value))) out.double(value);
}

function readWeather(input: AvroReader): AirportWeather | null {
  if (input.skipNulls(1 + WEATHER_COLUMNS.length)) return null;
  if (!input.present()) throw new RangeError('there are readings without their hour');
  const hour = readTime(input);
  const values = NO_WEATHER.slice();
  for (let i = 0; i < values.length; i++) if (input.present()) values[i] = input.double();
  return { hour, values };
}

export const enrichedCodec: Codec<Enriched> = {
  schema: 'enriched',
  write(out, { flight, origin, dest, late }) {
    flightCodec.write(out, flight);
    writeWeather(out, origin);
    writeWeather(out, dest);
    out.boolean(late);
  },
  read: (input) => ({
    flight: flightCodec.read(input),
    origin: readWeather(input),
    dest: readWeather(input),
    late: input.boolean(),
  }),
};

function readReasons(input: AvroReader): readonly Reason[] {
  let count = input.int();
  if (count === 0) return NO_REASONS;
  const reasons: Reason[] = [];
  for (; count > 0; count = input.int()) {
    while (count-- > 0) reasons.push({ column: input.string(), effect: input.float() });
  }
  return reasons;
}

function readLive(input: AvroReader): number[] | null {
  if (input.skipNulls(LIVE_COLUMNS.length)) return null;
  const live = NO_LIVE.slice();
  for (let i = 0; i < live.length; i++) if (input.present()) live[i] = input.float();
  return live;
}

export const scoredCodec: Codec<Scored> = {
  schema: 'scored',
  write(out, { enriched, probability, model, onlineProbability, reasons, live }) {
    enrichedCodec.write(out, enriched);
    out.double(probability);
    out.string(model);
    out.double(onlineProbability);
    if (reasons.length > 0) out.int(reasons.length);
    for (const { column, effect } of reasons) {
      out.string(column);
      out.float(effect);
    }
    out.int(0);
    if (!live) return out.nulls(LIVE_COLUMNS.length);
    for (let i = 0; i < live.length; i++) if (out.present(!Number.isNaN(live[i]))) out.float(live[i]);
  },
  read: (input) => ({
    enriched: enrichedCodec.read(input),
    probability: input.double(),
    model: input.string(),
    onlineProbability: input.double(),
    reasons: readReasons(input),
    live: readLive(input),
  }),
};
