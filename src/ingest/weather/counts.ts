/** What became of weather rows. `read` is `used` plus `rejected`. */
export interface WeatherCounts {
  read: number;
  used: number;
  rejected: number;
  /** Of the rejected rows, daily and monthly summaries. */
  summaries: number;
  /** Of the rejected rows, those from stations at no airport. */
  noAirport: number;
  /** Single readings that were dropped as physically impossible. */
  impossibleValues: number;
}

export function noCounts(): WeatherCounts {
  return { read: 0, used: 0, rejected: 0, summaries: 0, noAirport: 0, impossibleValues: 0 };
}

/** Adds `more` to `total`, and gives `total`. */
export function addCounts(total: WeatherCounts, more: Readonly<WeatherCounts>): WeatherCounts {
  for (const name of Object.keys(more) as (keyof WeatherCounts)[]) total[name] += more[name];
  return total;
}
