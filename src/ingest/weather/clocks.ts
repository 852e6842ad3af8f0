// How each layout's clock becomes UTC. Where that is in doubt the later time is taken, so that no flight peeks.
import { parseDateTime, wallTime, type DateOrder } from '../../files/dates.js';
import type { Rows } from '../../files/rows.js';
import type { Table } from '../../files/table.js';
import { HOUR, MINUTE } from '../../time/duration.js';
import { zoneNamed, type Zone } from '../../time/zones.js';
import type { Dialect } from './dialects.js';
import { reportTimeNear } from './metarTime.js';
import type { WeatherOptions } from './options.js';
import { columnFinder } from './recognise.js';
import type { Station } from './stations.js';

export interface Clock {
  readonly description: string;
  readonly assumption?: string;
  /** For a time that names no zone. NaN if this row's zone cannot be told. */
  toUtc(wall: number, station: Station, rows: Rows): number;
  /** From the time in the file to the time by which the observation had been made. */
  readonly lag?: number;
}

const UTC: Clock = { description: 'UTC', toUtc: (wall) => wall };

/** QCLCD and LCD stay on standard time all year, unlike the flights. */
const STANDARD: Clock = {
  description: 'local standard time',
  toUtc: (wall, station) => wall - (station.standardOffset ?? station.zone.standardOffset(wall)),
};

/** A clock time that the autumn change repeats is its second occurrence. */
function latestUtc(zone: Zone, wall: number): number {
  const first = zone.toUtc(wall);
  const second = wall - zone.offsetAt(first + 3 * HOUR);
  return second > first && zone.toLocal(second) === wall ? second : first;
}

/** The Iowa Mesonet writes the zone that was asked for. A title may name it, and each raw report betrays it. */
function askedClock(table: Table, dialect: Dialect, options: WeatherOptions, order: DateOrder | undefined): Clock {
  const find = columnFinder(table.header);
  const [date, metar] = [find(dialect.date), find(dialect.metar)];
  const titled = table.titles.map((title) => /Time Zone\s*->\s*([\w/+-]+)/i.exec(title)?.[1]).find(Boolean);
  const stated = titled ?? /\(([\w/+-]+)/.exec(table.header[date])?.[1] ?? options.weatherZone;
  const zone = stated === undefined ? undefined : zoneNamed(stated);
  const reported = (wall: number, report: string): number => {
    const time = reportTimeNear(report, wall);
    return Math.abs(time - wall) <= 14 * HOUR && (time - wall) % (15 * MINUTE) === 0 ? time : NaN;
  };

  const times = table.sample.map((cells) => parseDateTime(cells[date] ?? '', order));
  const offsets = times
    .map((time, i) => (time ? wallTime(time) - reported(wallTime(time), table.sample[i][metar] ?? '') : NaN))
    .filter((offset) => !Number.isNaN(offset));
  if (offsets.length === 0) {
    if (zone) return { description: zone.name, toUtc: (wall) => latestUtc(zone, wall) };
    if (times.every((time) => time?.offsetMinutes !== undefined)) return UTC;
    const assumption =
      "does not name its time zone, and is read as UTC, the Iowa Mesonet's default. " +
      'If it was downloaded in another, give that with --weather-zone.';
    return { ...UTC, assumption };
  }
  if (!zone && offsets.filter((offset) => offset === 0).length > offsets.length / 2) return UTC;
  return {
    description: zone?.name ?? 'local, told by the UTC time in each METAR',
    toUtc(wall, _, rows) {
      const time = reported(wall, rows.text(metar));
      return Number.isNaN(time) && zone ? latestUtc(zone, wall) : time;
    },
  };
}

/** nycflights stamps a row with the start of the hour in which it was observed. */
function hourStartClock(table: Table, dialect: Dialect, options: WeatherOptions, order: DateOrder | undefined): Clock {
  const date = columnFinder(table.header)(dialect.date);
  const zone = options.weatherZone === undefined ? undefined : zoneNamed(options.weatherZone);
  const zoned = table.sample.every((cells) => parseDateTime(cells[date] ?? '', order)?.offsetMinutes !== undefined);
  const assumption =
    'has times without a zone, which are read as local at each airport, as R writes those of nycflights13. ' +
    'If they are not, give their zone with --weather-zone.';
  return {
    description: `start of the hour, ${zoned ? 'with its zone' : (zone?.name ?? 'local')}`,
    assumption: zoned || zone ? undefined : assumption,
    toUtc: (wall, station) => latestUtc(zone ?? station.zone, wall),
    lag: HOUR,
  };
}

export function clockOf(table: Table, dialect: Dialect, options: WeatherOptions, order: DateOrder | undefined): Clock {
  if (dialect.clock === 'asked') return askedClock(table, dialect, options, order);
  if (dialect.clock === 'hourStart') return hourStartClock(table, dialect, options, order);
  return dialect.clock === 'standard' ? STANDARD : UTC;
}
