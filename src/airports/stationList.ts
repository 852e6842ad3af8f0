import { kilometresBetween } from './distance.js';
import { postingsOf } from './lookup.js';
import { stationNumbers } from './stationNumbers.js';
import type { StationRow } from './stationTables.js';
import { always, stationKey, type Airports } from './table.js';

/** Farther than this, a call sign is only a namesake of the airport's. */
const NAMESAKE_KM = 50;

export function isStandardOffset(hours: number): boolean {
  return hours >= -12 && hours <= 14;
}

/** Gives each station of a QCLCD station file or of isd-history to the airport whose call sign it bears. */
export function applyStationList(
  airports: Airports,
  rows: readonly StationRow[],
  { override }: { override: boolean },
): void {
  const { postings, standardOffsets, byCode } = airports;
  for (const row of rows) {
    const { wban, usaf } = stationNumbers(row.usaf, row.wban);
    if (wban && isStandardOffset(row.offsetHours) && (override || !standardOffsets.has(wban))) {
      standardOffsets.set(wban, row.offsetHours);
    }
    const key = wban ? stationKey('wban', wban) : usaf && stationKey('usaf', usaf);
    const airport = byCode.get(postingsOf(airports, { call: row.call.toUpperCase() }).at(-1)?.airport ?? '');
    if (!key || !airport || kilometresBetween(row, airport) > NAMESAKE_KM) continue;
    const known = postings.get(key);
    // A posting that is already there may have dates, which these lists lack.
    if (known && (!override || known.some((posting) => posting.airport === airport.code))) continue;
    postings.set(key, [always(airport.code, airport.station)]);
  }
}
