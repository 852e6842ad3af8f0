import type { Watch } from '../system/work.js';
import { readShippedAirports } from './shipped.js';
import type { Airports } from './table.js';

export async function loadAirports(_stations: readonly string[] = [], _watch: Watch = {}): Promise<Airports> {
  return readShippedAirports();
}
