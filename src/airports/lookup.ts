import { always, stationKey, type Airport, type Airports, type Posting } from './table.js';

/** What a weather file says of its station. WBAN has five digits and USAF six. */
export interface StationId {
  readonly wban?: string;
  readonly usaf?: string;
  /** ICAO (`KJFK`) or FAA (`JFK`). */
  readonly call?: string;
  /** Some layouts name the airport itself. */
  readonly airport?: string;
}

const BTS_ID = /^(\d{5})(\d\d|\.0+)?$/;

/** The airport with this code, FAA identifier, ICAO code, BTS id (`12478`) or BTS sequence id (`1247803`). */
export function findAirport(airports: Airports, text: string): Airport | undefined {
  const tidy = text.trim().toUpperCase();
  const name = BTS_ID.exec(tidy)?.[1] ?? tidy;
  const { byCode, aliases, postings } = airports;
  return (
    byCode.get(name) ?? byCode.get(aliases.get(name) ?? postings.get(stationKey('call', name))?.[0]?.airport ?? '')
  );
}

/** Why `findAirport` found nothing, and the way out. */
export function whyUnplaced(text: string): string {
  const table = "BTS's Master Coordinate table (T_MASTER_CORD.csv, under Aviation Support Tables on transtats.bts.gov)";
  return BTS_ID.test(text.trim())
    ? `airport id ${text.trim()} cannot be placed: pass ${table}, or an AirportID,WBAN,TimeZone table, with --stations`
    : `airport "${text.trim().slice(0, 20)}" is unknown: if it is real, pass ${table} with --stations`;
}

/** Where a station has served, and when. Empty for a station at no airport. */
export function postingsOf(airports: Airports, { wban, usaf, call, airport }: StationId): readonly Posting[] {
  const { postings } = airports;
  if (airport !== undefined) {
    const found = findAirport(airports, airport);
    return found ? [always(found.code, found.station)] : [];
  }
  // USAF numbers pass from site to site, so one counts only where there is no WBAN.
  if (wban !== undefined) return postings.get(stationKey('wban', wban)) ?? [];
  if (usaf !== undefined) return postings.get(stationKey('usaf', usaf)) ?? [];
  if (call === undefined) return [];
  // Three letters are the FAA's, which may be another country's airport code: SAW is Marquette, not Istanbul.
  const signs = call.length === 3 ? [`K${call}`, call, `P${call}`] : [call];
  const known = signs.map((sign) => postings.get(stationKey('call', sign))).find((found) => found !== undefined);
  return known ?? (airports.byCode.has(call) ? postingsOf(airports, { airport: call }) : []);
}
