// NOAA's ISD-Lite: twelve whole numbers a line, no header, and the station in the file's name.
import { postingsOf } from '../../airports/lookup.js';
import { stationNumbers } from '../../airports/stationNumbers.js';
import { dayNumber } from '../../files/dates.js';
import type { Rows } from '../../files/rows.js';
import type { Source } from '../../files/sources.js';
import { readLines } from '../../files/table.js';
import { InputError } from '../../system/errors.js';
import { DAY, HOUR } from '../../time/duration.js';
import { Collector, noMeasures } from './collector.js';
import type { WeatherFile } from './layout.js';
import { hectopascals, metresPerSecond, millimetres, TRACE } from './units.js';

const FIELDS = 12;
const [YEAR, MONTH, DAY_OF_MONTH, HOUR_OF_DAY, TEMPERATURE, DEW_POINT, PRESSURE] = [0, 1, 2, 3, 4, 5, 6];
const [WIND_SPEED, RAIN_IN_HOUR] = [8, 10];
const MISSING = -9999;
const TRACE_MARK = -1;
const [MINUS, ZERO] = [45, 48];
const SEPARATORS = new Uint8Array(256).map((_, byte) => Number(' \t,;|"'.includes(String.fromCharCode(byte))));

export function isIsdLiteLine(line: string): boolean {
  return line.length < 200 && /^[\s"]*(19|20)\d\d([\s,;|"]+\d\d?){3}([\s,;|"]+-?\d{1,5}){8}[\s,;|"]*$/.test(line);
}

/** Fills `fields` from the line, and tells whether it held just that many whole numbers. */
function scan({ bytes, starts, ends }: Rows, fields: Float64Array): boolean {
  const end = ends[0];
  let count = 0;
  for (let at = starts[0]; at < end; at++) {
    if (SEPARATORS[bytes[at]]) continue;
    const sign = bytes[at] === MINUS ? -1 : 1;
    const first = sign < 0 ? ++at : at;
    let value = 0;
    for (; at < end && !SEPARATORS[bytes[at]]; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return false;
      value = value * 10 + digit;
    }
    if (at === first || count === FIELDS) return false;
    fields[count++] = sign * value;
  }
  return count === FIELDS;
}

function tenths(field: number): number {
  return field === MISSING ? NaN : field / 10;
}

export function openIsdLite(source: Source, onRead?: (storedBytes: number) => void): WeatherFile {
  const named = [...source.name.matchAll(/(?<![\dA-Z])([\dA-Z]\d{5})[-_](\d{5})(?!\d)/g)].at(-1);
  if (!named) {
    throw new InputError(
      `${source.name} is ISD-Lite, which gives its station only in the file's name.\n` +
        'Name the file as NOAA does, USAF-WBAN-YEAR, such as 744860-94789-2017.',
    );
  }
  return {
    layout: 'ISD-Lite',
    units: 'tenths of °C, hPa, m/s and mm',
    clock: 'UTC',
    async *batches(airports) {
      const postings = postingsOf(airports, stationNumbers(named[1], named[2]));
      const collector = new Collector(source.name);
      const fields = new Float64Array(FIELDS);
      const measures = noMeasures();
      for await (const rows of readLines(source, onRead)) {
        while (rows.next()) {
          if (!scan(rows, fields)) {
            collector.reject(rows, `not ${FIELDS} whole numbers`);
            continue;
          }
          const hour = fields[HOUR_OF_DAY];
          const time = dayNumber(fields[YEAR], fields[MONTH], fields[DAY_OF_MONTH]) * DAY + hour * HOUR;
          if (Number.isNaN(time) || hour < 0 || hour > 23) {
            collector.reject(rows, `bad time: ${fields.subarray(0, 4).join(' ')}`);
            continue;
          }
          const rain = fields[RAIN_IN_HOUR];
          measures.DryBulbCelsius = tenths(fields[TEMPERATURE]);
          measures.DewPointCelsius = tenths(fields[DEW_POINT]);
          measures.SeaLevelPressure = hectopascals(tenths(fields[PRESSURE]));
          measures.WindSpeed = metresPerSecond(tenths(fields[WIND_SPEED]));
          measures.Precipitation = rain === TRACE_MARK ? TRACE : millimetres(tenths(rain));
          collector.observe(rows, named[0], postings, time, measures);
        }
        yield collector.take();
      }
      yield collector.finish();
    },
  };
}
