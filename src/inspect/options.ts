import type { Rejected } from '../files/rejected.js';
import type { FlightOptions } from '../ingest/flights/file.js';
import type { WeatherOptions } from '../ingest/weather/options.js';

export interface InspectOptions extends FlightOptions, WeatherOptions {
  /** Flights, weather and station tables in any mix: files, folders, globs or archives. */
  readonly files: readonly string[];
  readonly stations?: readonly string[];
  /** Milliseconds before its scheduled departure at which a flight will be scored. */
  readonly lead?: number;
}

export interface InspectedFile {
  readonly file: string;
  /** `other` came along in a folder or an archive, and a run would pass over it. */
  readonly kind: 'flights' | 'weather' | 'stations' | 'other';
  readonly layout: string | null;
  readonly units: string | null;
  readonly clock: string | null;
  /** `read` is `used` plus `rejected`. */
  readonly rows: { readonly read: number; readonly used: number; readonly rejected: number };
  /** The first and last date: local for flights, UTC for weather. */
  readonly from: string | null;
  readonly to: string | null;
  /** Codes, the commonest first. */
  readonly airports: readonly string[];
  /** Weather readings that are physically impossible, and will count as missing. */
  readonly impossibleValues: number;
  /** The first few rows that would be set aside. */
  readonly problems: readonly Pick<Rejected, 'line' | 'reason'>[];
  readonly warning: string | null;
  /** Why the file would stop a run. */
  readonly error: string | null;
}

/** How many flights will find weather. A flight that stands in two files counts twice. */
export interface WeatherCoverage {
  readonly flights: number;
  readonly withOriginWeather: number;
  readonly withDestWeather: number;
  readonly withBoth: number;
  /** The airports at which the most flights will find none. */
  readonly largestGaps: readonly { readonly airport: string; readonly flights: number }[];
}

export interface Inspection {
  readonly files: readonly InspectedFile[];
  readonly coverage: WeatherCoverage;
}
