import { parseNumber } from '../../files/cells.js';
import { normalName, type Table } from '../../files/table.js';
import { InputError } from '../../system/errors.js';
import { DIALECTS, type Dialect } from './dialects.js';
import type { UnitSystem, WeatherOptions } from './options.js';

/** Finds a column by any of its names. -1 if there is none. */
export function columnFinder(header: readonly string[]): (...names: readonly (string | undefined)[]) => number {
  // Older Iowa Mesonet downloads put the zone in the name, as in "valid (UTC timezone)".
  const names = header.map((name) => normalName(name.replace(/^valid ?\(.*/i, 'valid')));
  return (...wanted) => wanted.map((name) => (name ? names.indexOf(normalName(name)) : -1)).find((i) => i >= 0) ?? -1;
}

export function dialectsThatFit(header: readonly string[]): Dialect[] {
  const find = columnFinder(header);
  return DIALECTS.filter(({ station, date, time, measures, metar }) => {
    const needed = [station.column, date, time ?? date];
    return needed.every((name) => find(name) >= 0) && find(...Object.values(measures).flatMap(Object.keys), metar) >= 0;
  });
}

/** Pressure tells LCD's units beyond doubt: about 30 inHg, or about 1000 hPa. Failing that, the station's id does. */
function unitSystemOf({ name, header, sample, decimal }: Table): UnitSystem {
  const find = columnFinder(header);
  const columns = ['HourlyAltimeterSetting', 'HourlySeaLevelPressure', 'HourlyStationPressure'].map((n) => find(n));
  const pressures = sample
    .flatMap((cells) => columns.map((column) => parseNumber(cells[column] ?? '', decimal)))
    .filter((p) => p > 0);
  if (pressures.length > 0) return pressures.filter((p) => p > 100).length > pressures.length / 2 ? 'metric' : 'us';
  const station = sample[0]?.[find('STATION')];
  if (station === undefined || /^(WBAN:|\w\d{10}$)/i.test(station)) return 'us';
  if (/^[A-Z]{3}\w{8}$/i.test(station)) return 'metric';
  throw new InputError(
    `${name} has no pressure to tell its units by: LCD version 1 is in °F and mph, and version 2 is metric.\n` +
      'Say which with --weather-units us or --weather-units metric.',
  );
}

export function dialectOf(table: Table, options: WeatherOptions): Dialect | undefined {
  const fitting = dialectsThatFit(table.header);
  if (fitting.length < 2 || !fitting[0].system) return fitting[0];
  const system = options.weatherUnits ?? unitSystemOf(table);
  return fitting.find((dialect) => dialect.system === system) ?? fitting[0];
}
