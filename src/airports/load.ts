import type { DecimalMark } from '../files/cells.js';
import { listSources } from '../files/sources.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { applyMasterCoordinate } from './masterCoordinate.js';
import { applyPairs } from './pairs.js';
import { shippedAirports } from './shipped.js';
import { applyStationList } from './stationList.js';
import { openStationTable, STATION_LAYOUTS, type StationTable } from './stationTables.js';
import type { Airports } from './table.js';

function noStationTable(name: string): InputError {
  const wanted = STATION_LAYOUTS.map((layout) => `  ${layout.name}: ${Object.values(layout.required).join(', ')}`);
  return new InputError(
    [`${name} holds no station table. --stations takes a table with these columns:`, ...wanted].join('\n'),
  );
}

/** The shipped table, overridden by station tables. Their order does not matter, but for two of a kind: the later wins. */
export async function airportsWith(tables: readonly StationTable[], watch: Watch = {}): Promise<Airports> {
  const airports = shippedAirports();
  const ofKind = (kind: StationTable['kind']) => tables.filter((table) => table.kind === kind);
  for (const table of ofKind('airports')) applyMasterCoordinate(airports, await table.rows(watch));
  for (const table of ofKind('stations')) applyStationList(airports, await table.rows(watch), { override: true });
  for (const table of ofKind('pairs')) applyPairs(airports, table.file, await table.rows(watch), watch);
  return airports;
}

type Options = { readonly decimal?: DecimalMark };

/** The station tables in these files, folders or archives. */
export async function openStationTables(paths: readonly string[] = [], options: Options = {}): Promise<StationTable[]> {
  const tables: StationTable[] = [];
  for (const source of await listSources(paths)) {
    const table = await openStationTable(source, options);
    if (table) tables.push(table);
    else if (source.named) throw noStationTable(source.name);
  }
  if (paths.length > 0 && tables.length === 0) throw noStationTable(paths.join(', '));
  return tables;
}

/** The shipped table, overridden by the files that --stations names. */
export async function loadAirports(paths?: readonly string[], watch?: Watch, options?: Options): Promise<Airports> {
  return airportsWith(await openStationTables(paths, options), watch);
}
