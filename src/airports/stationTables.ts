// Recognises and reads the tables that --stations takes.
import type { DecimalMark } from '../files/cells.js';
import { LIMITS } from '../files/limits.js';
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

/** Undefined if the file is no station table. */
export async function openStationTable(
  source: Source,
  { decimal }: { readonly decimal?: DecimalMark } = {},
): Promise<StationTable | undefined> {
  const table = await openTable(source, { isHeader: (cells) => layoutOf(cells) !== undefined, decimal });
  const layout = layoutOf(table.header);
  if (!layout) return undefined;
  const headers = { ...layout.required, ...layout.optional };
  const names = table.header.map(normalName);
  const columns = (fields: readonly Field[]) =>
    fields.map((f) => [f, names.indexOf(normalName(headers[f] ?? 'no such column'))] as const);
  const [texts, numbers] = [columns(TEXTS), columns(NUMBERS)];

  async function rows(watch: Watch = {}): Promise<StationRow[]> {
    const found: StationRow[] = [];
    const broken = { rows: 0, first: '' };
    for await (const cursor of table.batches()) {
      while (cursor.next()) {
        if (cursor.problem) {
          if (broken.rows++ === 0) broken.first = `line ${cursor.line}: ${cursor.problem}`;
          continue;
        }
        const row: Record<string, string | number> = { line: cursor.line };
        for (const [field, column] of texts)
          row[field] = cursor.isMissing(column) ? '' : cursor.text(column).slice(0, 100);
        for (const [field, column] of numbers) row[field] = cursor.number(column);
        if (found.push(row as StationRow) > LIMITS.distinctValues) {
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
