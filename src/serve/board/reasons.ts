import { LIVE_COLUMNS } from '../../features/columns.js';
import { WEATHER_COLUMNS } from '../../records/types.js';
import type { Scored } from '../../records/types.js';

/** Parts of column names that do not read well as they are. */
const WORDS: readonly (readonly [RegExp, string])[] = [
  [/\bdep\b/, 'departure'],
  [/\barr\b/, 'arrival'],
  [/\bdest\b/, 'destination'],
  [/\bdry bulb celsius\b/, 'temperature'],
  [/\bdew point celsius\b/, 'dew point'],
  [/ percent$/, ''],
  [/ (origin|destination)$/, ' at $1'],
];

const UNITS: readonly (readonly [RegExp, string])[] = [
  [/(Delay|Excess|Turn|Slack|Duration|Padding|Spread)$/, ' min'],
  [/Percent$|^RelativeHumidity/, '%'],
  [/^(Visibility|Distance)/, ' mi'],
  [/^Wind/, ' mph'],
  [/Celsius/, ' °C'],
  [/^Altimeter/, ' inHg'],
  [/^Precipitation/, ' in'],
  [/^Ceiling/, ' ft'],
];

const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

/** `WindSpeedDest` gives `Wind speed at destination`. */
export function columnInWords(column: string): string {
  const spaced = column.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase();
  const words = WORDS.reduce((text, [pattern, plain]) => text.replace(pattern, plain), spaced);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function valueOf({ enriched, live }: Scored, column: string): unknown {
  if (LIVE_COLUMNS.includes(column)) return live?.[LIVE_COLUMNS.indexOf(column)] ?? null;
  for (const [end, weather] of Object.entries({ Origin: enriched.origin, Dest: enriched.dest })) {
    const at = WEATHER_COLUMNS.findIndex((reading) => reading + end === column);
    if (at >= 0) return weather?.values[at] ?? null;
  }
  return Object.entries(enriched.flight).find(([name]) => name === column)?.[1];
}

/** What the scorer saw in a column, for people. Undefined if a scored flight has no such column. */
export function valueInWords(record: Scored, column: string): string | undefined {
  const value = valueOf(record, column);
  if (value === null || Number.isNaN(value)) return 'unknown';
  if (typeof value !== 'number') return typeof value === 'string' ? value : undefined;
  if (column.endsWith('Share')) return `${Math.round(100 * value)}%`;
  if (column === 'DayOfWeek') return WEEKDAYS[value - 1];
  const digits = /^(Altimeter|Precipitation)/.test(column) ? 2 : Math.abs(value) < 10 ? 1 : 0;
  return `${Number(value.toFixed(digits))}${UNITS.find(([pattern]) => pattern.test(column))?.[1] ?? ''}`;
}
