import { WEATHER_COLUMNS } from '../records/types.js';
import { LIVE_COLUMNS } from './columns.js';

/** How a number is cut into bins. The middle of the nth bin from `centre` lies n² / `scale` away from it. */
export interface Binning {
  readonly centre: number;
  readonly scale: number;
}

const BINS_A_SIDE = 16;
/** One for missing, one for the centre, and those on either side. */
export const BINS = 2 * BINS_A_SIDE + 2;

/** The bin of `value`, 0 if it is missing. Bins widen like squares, since a minute matters less the more there are. */
export function binOf(value: number, centre: number, scale: number): number {
  const distance = (value - centre) * scale;
  if (distance !== distance) return 0;
  const steps = Math.min(BINS_A_SIDE, Math.sqrt(Math.abs(distance)) + 0.5) | 0;
  return BINS_A_SIDE + 1 + (distance < 0 ? -steps : steps);
}

const WEATHER: Record<(typeof WEATHER_COLUMNS)[number], Binning> = {
  Visibility: { centre: 0, scale: 3 },
  DryBulbCelsius: { centre: 0, scale: 1 },
  DewPointCelsius: { centre: 25, scale: 1 },
  RelativeHumidity: { centre: 100, scale: 0.5 },
  WindSpeed: { centre: 0, scale: 2 },
  Altimeter: { centre: 29.92, scale: 15 },
  WindGust: { centre: 0, scale: 1 },
  Precipitation: { centre: 0, scale: 50 },
  Ceiling: { centre: 0, scale: 0.002 },
  VisibilityTrend: { centre: 0, scale: 0.5 },
  WindSpeedTrend: { centre: 0, scale: 0.25 },
  AltimeterTrend: { centre: 0, scale: 40 },
};

export const WEATHER_BINNINGS: readonly Binning[] = WEATHER_COLUMNS.map((name) => WEATHER[name]);

/** By the ending of a live column's name, which tells its unit. The first that fits counts. */
const SCALES: readonly (readonly [RegExp, number])[] = [
  [/^Expected/, 4],
  [/Stage$/, 8],
  [/CancelledShare$/, 200],
  [/Share$/, 150],
  [/Ratio$/, 100],
  [/(GateDelay|Excess|Percent|Spread|Padding|LegsBefore)$/, 3],
  [/(Scheduled|Duration|Turn)$/, 0.25],
  [/./, 1],
];

export const LIVE_SCALES: readonly number[] = LIVE_COLUMNS.map(
  (name) => (SCALES.find(([ending]) => ending.test(name)) as [RegExp, number])[1],
);
