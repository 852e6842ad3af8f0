export interface Airport {
  /** Three letters. A BTS id whose code is not known stands for itself. */
  readonly code: string;
  readonly name: string;
  /** An IANA time zone. */
  readonly zone: string;
  /** Degrees north and east. */
  readonly latitude: number | null;
  readonly longitude: number | null;
  /** The ICAO call sign of its weather station, or else its code. */
  readonly station: string;
}

/** A station's service at an airport, from one UTC time until another. */
export interface Posting {
  readonly airport: string;
  /** The station's one name, whichever of its numbers or call signs a file uses. */
  readonly station: string;
  readonly from: number;
  readonly until: number;
}

/** Airports and their weather stations. It is plain data, so it can be posted to a worker thread. */
export interface Airports {
  readonly byCode: Map<string, Airport>;
  /** Codes by BTS airport id, and by FAA identifier where that differs from the code. */
  readonly aliases: Map<string, string>;
  /** By `stationKey`. */
  readonly postings: Map<string, Posting[]>;
  /** Hours from UTC to a station's standard time, by WBAN, where a station table gave them. */
  readonly standardOffsets: Map<string, number>;
}

/** The ways in which files name a station. `call` is an ICAO or FAA call sign. */
export type StationScheme = 'wban' | 'usaf' | 'call';

export function stationKey(scheme: StationScheme, id: string): string {
  return `${scheme}:${id}`;
}

export function always(airport: string, station: string): Posting {
  return { airport, station, from: -Infinity, until: Infinity };
}

export function addPosting(airports: Airports, key: string, posting: Posting): void {
  const postings = airports.postings.get(key) ?? [];
  const same = (other: Posting) => other.airport === posting.airport && other.from === posting.from;
  if (!postings.some(same)) airports.postings.set(key, [...postings, posting]);
}
