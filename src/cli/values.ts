// Parsers for the values of flags.
import { InvalidArgumentError } from 'commander';
import { messageOf } from '../system/errors.js';
import { parseDuration } from '../time/duration.js';

function numberThat(holds: (value: number) => boolean, wanted: string): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!Number.isFinite(value) || !holds(value)) throw new InvalidArgumentError(`It must be ${wanted}.`);
    return value;
  };
}

export const positiveInteger = numberThat((n) => Number.isInteger(n) && n > 0, 'a whole number above 0');
export const wholeNumber = numberThat((n) => Number.isInteger(n) && n >= 0, 'a whole number, 0 or more');
export const positiveNumber = numberThat((n) => n > 0, 'a number above 0');
export const nonNegativeNumber = numberThat((n) => n >= 0, 'a number, 0 or more');
export const fraction = numberThat((n) => n >= 0 && n <= 1, 'a number from 0 to 1');
export const port = numberThat((n) => Number.isInteger(n) && n >= 0 && n < 65536, 'a port, from 0 to 65535');

/** Milliseconds. */
export function duration(text: string): number {
  try {
    return parseDuration(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

/** Splits at commas, and gathers the values of a flag that is given several times. */
export function commaList(text: string, earlier: readonly string[] = []): string[] {
  const items = text.split(',').map((item) => item.trim());
  return [...earlier, ...items.filter((item) => item !== '')];
}
