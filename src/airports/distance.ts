import type { Airport } from './table.js';

export type Position = Pick<Airport, 'latitude' | 'longitude'>;

/** Good over short distances. NaN if either position is unknown. */
export function kilometresBetween(a: Position, b: Position): number {
  const north = (a.latitude ?? NaN) - (b.latitude ?? NaN);
  const degreesEast = Math.abs((a.longitude ?? NaN) - (b.longitude ?? NaN));
  const east = Math.min(degreesEast, 360 - degreesEast) * Math.cos(((a.latitude ?? NaN) * Math.PI) / 180);
  return 111.2 * Math.sqrt(north * north + east * east);
}

export function nearestAirport(airports: readonly Airport[], position: Position): Airport | undefined {
  let nearest: Airport | undefined;
  let least = Infinity;
  for (const airport of airports) {
    if (111 * Math.abs((airport.latitude ?? NaN) - (position.latitude ?? NaN)) > least) continue;
    const distance = kilometresBetween(position, airport);
    if (distance < least) [nearest, least] = [airport, distance];
  }
  return nearest;
}
