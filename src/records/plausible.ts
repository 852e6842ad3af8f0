import type { Reading } from './types.js';

// Each range lies a little outside the world records.
const RANGES: Readonly<Record<Reading, readonly [number, number]>> = {
  Visibility: [0, 250],
  DryBulbCelsius: [-95, 62],
  DewPointCelsius: [-100, 40],
  RelativeHumidity: [0, 100],
  WindSpeed: [0, 260],
  Altimeter: [25, 32.5],
  WindGust: [0, 260],
  Precipitation: [0, 16],
  Ceiling: [0, 100_000],
};

/** Whether a reading is physically possible. One that is not counts as missing. */
export function isPlausible(reading: Reading, value: number): boolean {
  const range = RANGES[reading];
  return value >= range[0] && value <= range[1];
}
