// The table of the Microsoft flight-delay tutorial: AirportID, WBAN, TimeZone.
import type { Watch } from '../system/work.js';
import { codesOfIds } from './idCodes.js';
import { findAirport, postingsOf } from './lookup.js';
import { isStandardOffset } from './stationList.js';
import { stationNumbers } from './stationNumbers.js';
import type { StationRow } from './stationTables.js';
import { addPosting, always, stationKey, type Airport, type Airports } from './table.js';

/** Most US airports at a standard offset keep these clocks. */
const USUAL_ZONES: Readonly<Record<number, string>> = {
  [-5]: 'America/New_York',
  [-6]: 'America/Chicago',
  [-7]: 'America/Denver',
  [-8]: 'America/Los_Angeles',
  [-9]: 'America/Anchorage',
};

function zoneAt(hours: number): string | undefined {
  if (!isStandardOffset(hours)) return undefined;
  const minutes = Math.round(Math.abs(hours) * 60);
  const fixed = `${hours < 0 ? '-' : '+'}${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
  return USUAL_ZONES[hours] ?? fixed;
}

/** Makes the given stations an airport's only numbered ones. Its own station needs no change. */
function assignStations(airports: Airports, wbansByCode: ReadonlyMap<string, string[]>): void {
  const isOwn = (code: string, wban: string) => postingsOf(airports, { wban }).some(({ airport }) => airport === code);
  const changed = new Map([...wbansByCode].filter(([code, wbans]) => !wbans.every((wban) => isOwn(code, wban))));
  for (const [key, postings] of airports.postings) {
    if (key.startsWith(stationKey('call', ''))) continue;
    const kept = postings.filter(({ airport }) => !changed.has(airport));
    if (kept.length < postings.length) airports.postings.set(key, kept);
  }
  for (const [code, wbans] of changed) {
    for (const wban of wbans) addPosting(airports, stationKey('wban', wban), always(code, wban));
  }
}

export function applyPairs(airports: Airports, file: string, rows: readonly StationRow[], watch: Watch): void {
  const pairs = rows.map((row) => {
    const { wban } = stationNumbers('', row.wban);
    const host: Airport | undefined = airports.byCode.get(postingsOf(airports, { wban }).at(-1)?.airport ?? '');
    return { ...row, id: row.id.toUpperCase(), wban, host };
  });
  const codes = codesOfIds(airports, pairs);
  const wbansByCode = new Map<string, string[]>();
  const guessed: string[] = [];
  for (const { id, wban, host, offsetHours, line } of pairs) {
    const code = findAirport(airports, id)?.code ?? codes.get(id) ?? id;
    if (!airports.byCode.has(code)) {
      const zone = host?.zone ?? zoneAt(offsetHours);
      if (!zone || !/^(\d{5}|\w{3})$/.test(id)) {
        watch.warn?.(`${file}, line ${line}, is left out: it needs an airport id, and a known WBAN or a TimeZone.`);
        continue;
      }
      airports.byCode.set(code, { code, name: code, zone, latitude: null, longitude: null, station: wban ?? code });
      guessed.push(id);
    }
    if (code !== id) airports.aliases.set(id, code);
    if (!wban) continue;
    wbansByCode.set(code, [...(wbansByCode.get(code) ?? []), wban]);
    if (isStandardOffset(offsetHours)) airports.standardOffsets.set(wban, offsetHours);
  }
  assignStations(airports, wbansByCode);
  if (guessed.length > 0) {
    watch.note?.(
      `${file} does not tell the codes of airports ${guessed.slice(0, 5).join(', ')}${guessed.length > 5 ? ' and more' : ''}. ` +
        "They keep their ids, and the usual daylight saving of their zone. Add BTS's Master Coordinate table to --stations to name them.",
    );
  }
}
