import { postingsOf, type StationId } from '../../airports/lookup.js';
import { parseStationNumber } from '../../airports/stationNumbers.js';
import type { Airports, Posting } from '../../airports/table.js';
import { HOUR } from '../../time/duration.js';
import { zoneNamed, type Zone } from '../../time/zones.js';
import type { Dialect } from './dialects.js';

export interface Station {
  readonly postings: readonly Posting[];
  /** The zone of its airport. */
  readonly zone: Zone;
  /** Its standard time less UTC, in milliseconds, if a station table gave that. */
  readonly standardOffset: number | undefined;
}

type Holds = Dialect['station']['holds'];

const MOST_REMEMBERED = 100_000;

function idOf(text: string, holds: Holds): StationId | undefined {
  if (holds === 'number') return parseStationNumber(text);
  if (!/^\w{3,7}$/.test(text)) return undefined;
  return holds === 'call' ? { call: text.toUpperCase() } : { airport: text };
}

/** Looks up the text of a station cell. Undefined means that it is no station's name at all. */
export function stationFinder(airports: Airports, holds: Holds): (text: string) => Station | undefined {
  const known = new Map<string, Station>();
  return (text) => {
    let station = known.get(text);
    if (station) return station;
    const id = idOf(text, holds);
    if (!id) return undefined;
    const postings = postingsOf(airports, id);
    const hours = airports.standardOffsets.get(id.wban ?? '');
    const zone = zoneNamed(airports.byCode.get(postings[0]?.airport)?.zone ?? 'UTC');
    station = { postings, zone, standardOffset: hours === undefined ? undefined : hours * HOUR };
    if (known.size === MOST_REMEMBERED) known.clear();
    known.set(text, station);
    return station;
  };
}
