export interface DownloadOptions {
  /** The first month, as `2024-01`. */
  readonly from: string;
  /** The last month. The default is `from`. */
  readonly to?: string;
  /** Where to get weather for. The default is every airport of the flights. */
  readonly airports?: readonly string[];
  /** Gets the folders `flights` and `weather`. */
  readonly out: string;
  /** The folder that holds BTS's pre-zipped months. */
  readonly flightsUrl?: string;
  /** The Iowa Mesonet's ASOS service. */
  readonly weatherUrl?: string;
  /** Milliseconds between requests, doubled with each failure in a row. */
  readonly pause?: number;
  /** How often to try a file again. */
  readonly retries?: number;
}

export const DOWNLOAD_DEFAULTS = {
  flightsUrl: 'https://transtats.bts.gov/PREZIP/',
  weatherUrl: 'https://mesonet.agron.iastate.edu/cgi-bin/request/asos.py',
  // The Mesonet allows an address one request a second.
  pause: 2000,
  retries: 5,
} as const;

export interface DownloadedFile {
  readonly path: string;
  /** `present` was there already. `unavailable` is a month that BTS has not published. */
  readonly status: 'downloaded' | 'present' | 'unavailable';
  readonly bytes: number;
}

export interface DownloadResult {
  /** The folders to give to `run`. */
  readonly flights: string;
  readonly weather: string;
  readonly files: readonly DownloadedFile[];
}
