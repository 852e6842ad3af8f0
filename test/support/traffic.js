import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from './chunks.js';
import { scratch } from './cli.js';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const START = Date.parse('2019-01-07T00:00:00Z');

/** Hours from UTC in winter. */
const OFFSETS = { JFK: -5, ATL: -5, ORD: -6, DEN: -7, LAX: -8 };
const AIRPORTS = Object.keys(OFFSETS);

/** Made-up winter traffic: aircraft that carry their delays from leg to leg, and wind that adds to them. */
export function makeTraffic({ days = 8, aircraft = 40, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const pick = (count) => Math.floor(random() * count);
  const weather = AIRPORTS.flatMap((airport) =>
    Array.from({ length: 24 * (days + 2) }, (_, hour) => ({
      airport,
      hourStart: START + hour * HOUR,
      fahrenheit: 30 + pick(20),
      wind: Math.round(10 + 9 * Math.sin(hour / 9 + OFFSETS[airport])) + pick(4),
    })).filter(() => random() < 0.9),
  );
  const windAt = new Map(weather.map(({ airport, hourStart, wind }) => [`${airport}${hourStart}`, wind]));
  const flights = [];
  for (let day = 0; day < days; day++) {
    for (let plane = 0; plane < aircraft; plane++) {
      let [at, departure, carried] = [plane % 5, START + day * DAY + 12 * HOUR + (plane % 12) * 10 * MINUTE, 0];
      for (let leg = 0; leg < 5; leg++) {
        const to = (at + 1 + ((plane + leg) % 4)) % 5;
        const wind = windAt.get(`${AIRPORTS[at]}${Math.floor(departure / HOUR - 1) * HOUR}`) ?? 10;
        const depDelay = Math.max(carried - 15, -6) + (random() < wind / 60 ? pick(70) : pick(5));
        const cancelled = random() < 0.03;
        const arrival = departure + (90 + 10 * (to + at)) * MINUTE;
        carried = cancelled ? 0 : depDelay + pick(25) - 15;
        flights.push({
          carrier: ['AA', 'DL', 'UA'][plane % 3],
          number: plane * 10 + leg,
          tail: `N${100 + plane}`,
          origin: AIRPORTS[at],
          dest: AIRPORTS[to],
          departure,
          arrival,
          depDelay: cancelled ? null : depDelay,
          arrDelay: cancelled ? null : carried,
        });
        [at, departure] = [to, arrival + 40 * MINUTE];
      }
    }
  }
  return { flights, weather };
}

const localAt = (airport, time) => new Date(time + OFFSETS[airport] * HOUR);
const clockAt = (airport, time) => localAt(airport, time).getUTCHours() * 100 + localAt(airport, time).getUTCMinutes();

function flightLine({ carrier, number, tail, origin, dest, departure, arrival, depDelay, arrDelay }) {
  const date = localAt(origin, departure);
  const actual = (airport, time, delay) => (delay === null ? 'NA' : clockAt(airport, time + delay * MINUTE));
  return [
    ...[date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()],
    ...[actual(origin, departure, depDelay), clockAt(origin, departure), depDelay ?? 'NA'],
    ...[actual(dest, arrival, arrDelay), clockAt(dest, arrival), arrDelay ?? 'NA'],
    ...[carrier, number, tail, origin, dest],
  ].join();
}

/** Saves traffic in the layouts of nycflights, and gives the options of `run` and `replay` that name the files. */
export function saveTraffic({ flights, weather }, moreFlightLines = []) {
  const folder = scratch();
  const save = (name, header, lines) => {
    writeFileSync(join(folder, name), `${[header, ...lines].join('\n')}\n`);
    return [join(folder, name)];
  };
  return {
    flights: save(
      'flights.csv',
      'year,month,day,dep_time,sched_dep_time,dep_delay,arr_time,sched_arr_time,arr_delay,carrier,flight,tailnum,origin,dest',
      [...flights.map(flightLine), ...moreFlightLines],
    ),
    weather: save(
      'weather.csv',
      'origin,temp,dewp,humid,wind_speed,pressure,visib,time_hour',
      weather.map(({ airport, fahrenheit, wind, hourStart }) =>
        [airport, fahrenheit, 20, 60, wind, 1013, 10, new Date(hourStart).toISOString().replace('.000', '')].join(),
      ),
    ),
  };
}

export const flagsOf = ({ flights, weather }) => ['--flights', ...flights, '--weather', ...weather];

/** A record for the `flights` topic. */
export function flightAt(time, more = {}) {
  const date = new Date(time);
  const flight = { Carrier: 'UA', FlightNumber: '1', TailNumber: null, Origin: 'JFK', Dest: 'ORD', ...more };
  return {
    FlightId: `${date.toISOString()}/${flight.Carrier}/${flight.FlightNumber}`,
    ScheduledDeparture: date.getTime(),
    ScheduledArrival: date.getTime() + 2 * HOUR,
    Year: date.getUTCFullYear(),
    Month: date.getUTCMonth() + 1,
    DayOfMonth: date.getUTCDate(),
    DayOfWeek: date.getUTCDay() || 7,
    DepHour: date.getUTCHours(),
    ArrHour: null,
    Distance: null,
    ...flight,
  };
}

/** A record for the `weather` topic. */
export function observationAt(time, more = {}) {
  const names =
    'Visibility DryBulbCelsius DewPointCelsius RelativeHumidity WindSpeed Altimeter WindGust Precipitation Ceiling';
  const blank = Object.fromEntries(names.split(' ').map((name) => [name, null]));
  return { Airport: 'JFK', Station: 'KJFK', Time: new Date(time).getTime(), ...blank, ...more };
}

/** A record for the `outcomes` topic. */
export function landing({ FlightId, Origin, ScheduledArrival }, ArrDelay, more = {}) {
  const Time = ScheduledArrival + ArrDelay * MINUTE;
  return { FlightId, Origin, Time, Status: 'landed', ArrDelay, ArrDel15: Number(ArrDelay >= 15), ...more };
}
