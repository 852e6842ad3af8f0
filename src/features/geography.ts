import { shippedAirports } from '../airports/shipped.js';

const { byCode } = shippedAirports();

// At the latitudes of the United States this is a square of about 500 miles, the size of a weather system.
const REGION_LATITUDES = 7;
const REGION_LONGITUDES = 9;
const MILES_EAST_PER_MILE_NORTH = 0.8;

function position(airport: string): [north: number, east: number] {
  const found = byCode.get(airport);
  return [found?.latitude ?? NaN, found?.longitude ?? NaN];
}

/** The cell of the map that holds an airport. One whose position is not known is a region by itself. */
export function regionOf(airport: string): string {
  const [north, east] = position(airport);
  if (Number.isNaN(north + east)) return airport;
  return `${Math.floor(north / REGION_LATITUDES)},${Math.floor(east / REGION_LONGITUDES)}`;
}

/** The nearest of eight points of the compass, from 0 for north to 7 for north-west. NaN if a position is not known. */
export function headingOf(origin: string, dest: string): number {
  const [from, to] = [position(origin), position(dest)];
  const angle = Math.atan2((to[1] - from[1]) * MILES_EAST_PER_MILE_NORTH, to[0] - from[0]);
  return (Math.round((4 * angle) / Math.PI) + 8) % 8;
}
