import type { FlightOptions } from '../ingest/flights/file.js';
import type { WeatherOptions } from '../ingest/weather/options.js';

/** How to read files that cannot tell by themselves. */
export type ReaderOptions = FlightOptions & WeatherOptions;

/** Each list takes files, folders, globs and archives, and `-` for standard input. */
export interface InputOptions extends ReaderOptions {
  readonly flights?: readonly string[];
  readonly weather?: readonly string[];
  /** Tables of airports and stations that override the shipped one. */
  readonly stations?: readonly string[];
}

export interface ReplayOptions extends InputOptions {
  /** Seconds of event time in a second. Without it, as fast as it can. */
  readonly speed?: number;
  /** A paced replay sends each flight this many milliseconds before it is due to leave. */
  readonly lead?: number;
  /** Whether to write the `departures` topic, which only live features read. Default true. */
  readonly departures?: boolean;
  /** Sorted input waits in a folder under this one, so that a resumed replay need not read the files again. */
  readonly scratch?: string;
  /** For reading files. By default none for small input, else one a core, up to four. 0 keeps to the caller's. */
  readonly threads?: number;
}
