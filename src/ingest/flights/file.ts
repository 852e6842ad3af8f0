import { isMissing, parseNumber, type DecimalMark } from '../../files/cells.js';
import { parseDateTime, type DateOrder } from '../../files/dates.js';
import type { Source } from '../../files/sources.js';
import { findDateOrder, openTable, type Table } from '../../files/table.js';
import { InputError } from '../../system/errors.js';
import { lacks, matchColumns, parseColumnMap, type Columns } from './columns.js';
import { DIALECTS } from './dialects.js';

export interface FlightOptions {
  /** `Name=header`, for each column that no dialect knows. */
  readonly column?: readonly string[];
  /** For dates like `1/5/2013`, where no date in the file settles it. */
  readonly dateOrder?: DateOrder;
  /** Overrides the decimal mark that the file's numbers suggest. */
  readonly decimal?: DecimalMark;
}

export interface FlightFile {
  readonly table: Table;
  readonly layout: string;
  readonly columns: Columns;
  readonly dateOrder: DateOrder | undefined;
  /** The scheduled departure holds its date as well as its time. */
  readonly stamped: boolean;
}

function fieldsIn(columns: Columns): number {
  return Object.values(columns).filter((place) => place >= 0).length;
}

/** Weather has an origin and dates too, but never a second airport or a schedule. */
function looksLikeFlights(columns: Columns): boolean {
  return fieldsIn(columns) >= 3 && (columns.ScheduledDeparture >= 0 || (columns.Origin >= 0 && columns.Dest >= 0));
}

/** Why a source is not a flight file, and what to do. */
export async function whyNotFlights(source: Source): Promise<string> {
  const { name, header, isBinary } = await openTable(source, { decimal: '.' });
  if (isBinary) return `${name} is not text, Parquet, zip, gzip, bzip2 or zstd. Unpack it, or save it as CSV.`;
  if (header.length === 0) return `${name} is empty. Download or save it again.`;
  return (
    `${name} is in no known flight layout. Its header is: ${header.join(', ').slice(0, 200)}\n` +
    `Known layouts: ${DIALECTS.map((dialect) => dialect.name).join(', ')}.\n` +
    'If it holds flights, name its columns: --column Date=NAME Origin=NAME Dest=NAME ScheduledDeparture=NAME.'
  );
}

/** Recognises a flight file. Undefined if it is something else; an error if it holds flights that cannot be read. */
export async function openFlightFile(
  source: Source,
  options: FlightOptions = {},
  onRead?: (storedBytes: number) => void,
): Promise<FlightFile | undefined> {
  const map = parseColumnMap(options.column);
  const isHeader = (cells: readonly string[]): boolean =>
    cells.length >= 3 && looksLikeFlights(matchColumns(cells, map).columns);
  const table = await openTable(source, { isHeader, decimal: options.decimal, coarse: true, onRead });
  const { layout, columns } = matchColumns(table.header, map);
  if (!looksLikeFlights(columns)) return undefined;
  if (columns.ScheduledDeparture < 0) throw lacks(source.name, 'ScheduledDeparture', 'scheduled departure time');
  if (columns.Origin < 0) throw lacks(source.name, 'Origin', 'origin airport');
  if (columns.Dest < 0) throw lacks(source.name, 'Dest', 'destination airport');

  const times = table.sample.map((cells) => cells[columns.ScheduledDeparture] ?? '').filter((cell) => !isMissing(cell));
  const most = (holds: (cell: string) => boolean): boolean => times.filter(holds).length > times.length / 2;
  const stamped = most((cell) => (parseDateTime(cell, 'mdy') ?? parseDateTime(cell, 'dmy'))?.minutes !== undefined);
  if (!stamped && times.length > 0 && columns.Date < 0 && columns.Year < 0) throw lacks(source.name, 'Date', 'date');
  // Read as hhmm, the whole hours of such a file would pass for minutes after midnight.
  if (most((cell) => parseNumber(cell, table.decimal) % 1 > 0)) {
    throw new InputError(
      `${source.name} gives scheduled times as fractions, like ${times[0]}, which may be of hours or of days.\n` +
        'Save them as 0515 or 05:15.',
    );
  }
  const dated = stamped ? columns.ScheduledDeparture : columns.Date;
  const dateOrder = options.dateOrder ?? (dated < 0 ? undefined : await findDateOrder(table, dated));
  return { table, layout, columns, dateOrder, stamped };
}
