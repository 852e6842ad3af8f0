import type { Source } from '../../files/sources.js';
import { openTable, readLines } from '../../files/table.js';
import { InputError } from '../../system/errors.js';
import { openDelimited } from './delimited.js';
import { DIALECTS } from './dialects.js';
import { isIsdLiteLine, openIsdLite } from './isdLite.js';
import type { WeatherFile } from './layout.js';
import { isMetarLine, openMetar } from './metar.js';
import type { WeatherOptions } from './options.js';
import { dialectOf, dialectsThatFit } from './recognise.js';

const FIRST_LINES = 60;

async function firstLinesOf(source: Source): Promise<string[]> {
  const lines: string[] = [];
  for await (const rows of readLines(source)) {
    while (rows.next()) if (lines.push(rows.raw().slice(0, 400)) === FIRST_LINES) return lines;
  }
  return lines;
}

/** Recognises a weather file by its content. Undefined if it is none. `onRead` follows the reading of its rows. */
export async function openWeather(
  source: Source,
  options: WeatherOptions = {},
  onRead?: (storedBytes: number) => void,
): Promise<WeatherFile | undefined> {
  let opened = false;
  const table = await openTable(source, {
    isHeader: (cells) =>
      cells.length > 2 && cells.some((cell) => /[a-z]{4}/i.test(cell)) && dialectsThatFit(cells).length > 0,
    decimal: options.decimal,
    // Finding the order of dates may take a pass of its own, which is no progress.
    onRead: (bytes) => opened && onRead?.(bytes),
  });
  if (table.isBinary) return undefined;
  const dialect = dialectOf(table, options);
  if (dialect) return openDelimited(table, dialect, options).finally(() => (opened = true));
  const lines = await firstLinesOf(source);
  if (lines.some(isIsdLiteLine)) return openIsdLite(source, onRead);
  return lines.some(isMetarLine) ? openMetar(source, lines, options, onRead) : undefined;
}

/** The error for a file that `openWeather` did not recognise. */
export async function notWeather(source: Source): Promise<InputError> {
  const { header, isBinary } = await openTable(source, { decimal: '.' });
  if (isBinary) return new InputError(`${source.name} is not a text file. Save the weather as CSV.`);
  if (header.length === 0) return new InputError(`${source.name} is empty. Download it again.`);
  const wanted = DIALECTS.map(({ name, station, date, time, measures }) => {
    const example = Object.keys(measures.DryBulbCelsius ?? {})[0];
    return `  ${name}: ${[station.column, date, time, example].filter(Boolean).join(', ')}, ...`;
  });
  return new InputError(
    [
      `${source.name} is in no known weather layout. It starts with: ${header.join(', ').slice(0, 120)}`,
      'Looked for ISD-Lite, raw METAR, and these columns:',
      ...wanted,
      'Any other weather can be given under the last set of names, in UTC, °C, inHg, mph and miles.',
    ].join('\n'),
  );
}
