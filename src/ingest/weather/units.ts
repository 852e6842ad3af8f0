// Each converter is named after the unit that it takes, and gives the unit of an `Observation`.

export type Converter = (value: number) => number;

const METRES_IN_MILE = 1609.344;

export const asIs: Converter = (value) => value;
export const fahrenheit: Converter = (degrees) => ((degrees - 32) * 5) / 9;
export const knots: Converter = (speed) => (speed * 1852) / METRES_IN_MILE;
export const metresPerSecond: Converter = (speed) => (speed * 3600) / METRES_IN_MILE;
export const metres: Converter = (distance) => distance / METRES_IN_MILE;
export const kilometres: Converter = (distance) => (distance * 1000) / METRES_IN_MILE;
export const hectopascals: Converter = (pressure) => pressure / 33.86389;
export const millimetres: Converter = (depth) => depth / 25.4;
export const hundredsOfFeet: Converter = (height) => height * 100;
export const hundredsOfMetres: Converter = (height) => (height * 100) / 0.3048;

/** Inches that stand for a trace of precipitation, as at the Iowa Mesonet. */
export const TRACE = 0.0001;

/** Percent, by the Magnus formula with the constants of Alduchov and Eskridge. */
export function relativeHumidity(dryBulbCelsius: number, dewPointCelsius: number): number {
  const exponent = (celsius: number) => (17.625 * celsius) / (243.04 + celsius);
  return 100 * Math.exp(exponent(dewPointCelsius) - exponent(dryBulbCelsius));
}
