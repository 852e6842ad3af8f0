import { kilometresBetween, nearestAirport } from './distance.js';
import type { StationRow } from './stationTables.js';
import type { Airports } from './table.js';

/** Two sites with one code that lie farther apart than this are different airports. */
const SAME_AIRPORT_KM = 100;

/**
 * Learns BTS ids from the Master Coordinate table, where an id has a row for each change of code, name or position.
 * An airport that the shipped table lacks takes the time zone of the nearest one that it has.
 */
export function applyMasterCoordinate({ byCode, aliases }: Airports, rows: readonly StationRow[]): void {
  const shipped = [...byCode.values()];
  const rank = (row: StationRow) => (row.isLatest === 0 ? 0 : row.isClosed === 1 ? 1 : 2);
  const claimed = new Set<string>();
  const placed = new Set<string>();
  // Where airports have shared a code, the one that is open today keeps it.
  for (const row of rows.toReversed().sort((a, b) => rank(b) - rank(a))) {
    const { id } = row;
    let code = row.code.toUpperCase();
    if (!/^\d{5}$/.test(id) || !/^[A-Z\d]{3}$/.test(code)) continue;
    const holder = byCode.get(code);
    if (!holder || kilometresBetween(row, holder) > SAME_AIRPORT_KM) {
      if (holder && placed.has(id)) continue;
      const zone = nearestAirport(shipped, row)?.zone;
      if (!zone) continue;
      if (claimed.has(code)) code = id;
      byCode.set(code, { code, name: row.name, zone, latitude: row.latitude, longitude: row.longitude, station: code });
    }
    claimed.add(code);
    if (!placed.has(id)) aliases.set(id, code);
    placed.add(id);
  }
}
