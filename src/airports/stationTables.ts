// Recognises and reads the tables that --stations takes.
import type { DecimalMark } from '../files/cells.js';
import { LIMITS } from '../files/limits.js';
import type { Rows } from '../files/rows.js';
import type { Source } from '../files/sources.js';
import { normalName, openTable } from '../files/table.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { applyStationList } from './stationList.js';
import type { Airports } from './table.js';

const TEXTS = ['id', 'code', 'name', 'wban', 'usaf', 'call'] as const;
const NUMBERS = ['latitude', 'longitude', 'offsetHours', 'isLatest', 'isClosed'] as const;
type Field = (typeof TEXTS)[number] | (typeof NUMBERS)[number];

/** A row of any station table. What the table lacks is empty or NaN. */
export type StationRow = Record<(typeof TEXTS)[number], string> & Record<(typeof NUMBERS)[number] | 'line', number>;

interface Layout {
  readonly name: string;
  /** What it gives: BTS ids with their codes, stations with their call signs, or BTS ids with their stations. */
  readonly kind: 'airports' | 'stations' | 'pairs';
  readonly required: Partial<Record<Field, string>>;
  readonly optional: Partial<Record<Field, string>>;
}

export const STATION_LAYOUTS: readonly Layout[] = [
  {
    name: 'BTS Master Coordinate table',
    kind: 'airports',
    required: { id: 'AIRPORT_ID', code: 'AIRPORT' },
    optional: {
      name: 'DISPLAY_AIRPORT_NAME',
      latitude: 'LATITUDE',
      longitude: 'LONGITUDE',
      isLatest: 'AIRPORT_IS_LATEST',
      isClosed: 'AIRPORT_IS_CLOSED',
    },
  },
  {
    name: 'QCLCD station file',
    kind: 'stations',
    required: { wban: 'WBAN', call: 'CallSign' },
    optional: { latitude: 'Latitude', longitude: 'Longitude', offsetHours: 'TimeZone' },
  },
  {
    name: 'NOAA isd-history',
    kind: 'stations',
    required: { usaf: 'USAF', wban: 'WBAN', call: 'ICAO' },
    optional: { latitude: 'LAT', longitude: 'LON' },
  },
  {
    name: 'airport id to WBAN table',
    kind: 'pairs',
    required: { id: 'AirportID', wban: 'WBAN' },
    optional: { offsetHours: 'TimeZone' },
  },
];

export interface StationTable {
  readonly file: string;
  readonly layout: string;
  readonly kind: Layout['kind'];
  /** The sound rows. Others get a warning. */
  rows(watch?: Watch): Promise<StationRow[]>;
}

function layoutOf(header: readonly string[]): Layout | undefined {
  const names = header.map(normalName);
  return STATION_LAYOUTS.find(({ required }) => Object.values(required).every((n) => names.includes(normalName(n))));
}

/** Gives a row, or the reason that it is of no use. */
function rowReader(layout: Layout, header: readonly string[]): (cursor: Rows) => StationRow | string {
  const headers = Object.entries({ ...layout.required, ...layout.optional });
  const names = header.map(normalName);
  const columns = new Map(headers.map(([field, name]) => [field, names.indexOf(normalName(name))]));
  return (cursor) => {
    const row: Record<string, string | number> = { line: cursor.line };
    for (const field of NUMBERS) row[field] = cursor.number(columns.get(field) ?? -1);
    for (const field of TEXTS) {
      const column = columns.get(field) ?? -1;
      // A spreadsheet may have written an id as 12478.0 or 12,478.
      const number = field === 'id' || field === 'wban' ? cursor.number(column) : NaN;
      const text = cursor.isMissing(column) ? '' : cursor.text(column).slice(0, 100);
      row[field] = Number.isInteger(number) ? String(number) : text;
    }
    return /^\d{0,5}$/.test(String(row.wban)) ? (row as StationRow) : `bad WBAN: ${row.wban}`;
  };
}

/** Undefined if the file is no station table. */
export async function openStationTable(
  source: Source,
  { decimal }: { readonly decimal?: DecimalMark } = {},
): Promise<StationTable | undefined> {
  const table = await openTable(source, { isHeader: (cells) => layoutOf(cells) !== undefined, decimal });
  const layout = layoutOf(table.header);
  if (!layout) return undefined;
  const rowOf = rowReader(layout, table.header);

  async function rows(watch: Watch = {}): Promise<StationRow[]> {
    const found: StationRow[] = [];
    const broken = { rows: 0, first: '' };
    for await (const cursor of table.batches()) {
      while (cursor.next()) {
        const row = cursor.problem ?? rowOf(cursor);
        if (typeof row === 'string') {
          if (broken.rows++ === 0) broken.first = `line ${cursor.line}: ${row}`;
          continue;
        }
        if (found.push(row) > LIMITS.distinctValues) {
          throw new InputError(
            `${source.name} lists over ${LIMITS.distinctValues} stations. Keep those that you need.`,
          );
        }
      }
    }
    if (broken.rows > 0)
      watch.warn?.(`${source.name}, ${broken.first}. Rows left out for such faults: ${broken.rows}.`);
    return found;
  }
  return { file: source.name, layout: layout.name, kind: layout.kind, rows };
}

/** Adds what the station lists that came with the weather say of stations and clocks that are not yet known. */
export async function withStationLists(airports: Airports, lists: readonly StationTable[]): Promise<Airports> {
  if (lists.length === 0) return airports;
  const copy = {
    ...airports,
    postings: new Map(airports.postings),
    standardOffsets: new Map(airports.standardOffsets),
  };
  for (const list of lists) applyStationList(copy, await list.rows(), { override: false });
  return copy;
}
