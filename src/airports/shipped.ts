import { readFileSync } from 'node:fs';
import { packageFile } from '../system/packageFile.js';
import { addPosting, stationKey, type Airports, type StationScheme } from './table.js';

/** Reads `data/airports.csv`, which has a row for each site that an airport has had, the latest last. */
export function shippedAirports(): Airports {
  const airports: Airports = { byCode: new Map(), aliases: new Map(), postings: new Map(), standardOffsets: new Map() };
  const lines = readFileSync(packageFile('data/airports.csv'), 'utf8').trimEnd().split(/\r?\n/);
  for (const line of lines.slice(1)) {
    const [code, name, zone, latitude, longitude, icao, faa, wban, usaf, from, until] = line.split(',');
    const station = icao.split(' ')[0] || code;
    airports.byCode.set(code, { code, name, zone, station, latitude: Number(latitude), longitude: Number(longitude) });
    if (faa) airports.aliases.set(faa, code);

    const posting = {
      airport: code,
      station,
      from: from ? Date.parse(from) : -Infinity,
      until: until ? Date.parse(until) : Infinity,
    };
    const post = (scheme: StationScheme, ids: string) => {
      if (ids) for (const id of ids.split(' ')) addPosting(airports, stationKey(scheme, id), posting);
    };
    post('wban', wban);
    post('usaf', usaf);
    post('call', icao);
    post('call', faa);
  }
  return airports;
}
