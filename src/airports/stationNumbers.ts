import type { StationId } from './lookup.js';

const NO_WBAN = '99999';
const NO_USAF = '999999';

/** A station by NOAA's two numbers, either of which may be empty, all nines, or short of its leading zeros. */
export function stationNumbers(usaf: string, wban: string): StationId {
  const padded = (text: string, none: string) => {
    const digits = text.replace(/[.,]0+$/, '').padStart(none.length, '0');
    return text === '' || digits === none ? undefined : digits.toUpperCase();
  };
  return { usaf: padded(usaf, NO_USAF), wban: padded(wban, NO_WBAN) };
}

/** Reads `14739`, `WBAN:14739`, USAF then WBAN (`72509014739`), and GHCN ids (`USW00014739`, `SPI0000LEBL`). */
export function parseStationNumber(text: string): StationId | undefined {
  const tidy = text.toUpperCase().replace(/[.,]0+$/, '');
  const numbers = /^(?:WBAN:|[A-Z]{2}W000|([A-Z\d]?\d{4,5})-?(?=\d{5}$))?(\d{1,5})$/.exec(tidy);
  if (numbers) return stationNumbers(numbers[1] ?? '', numbers[2]);
  if (!/^[A-Z]{2}[A-Z\d]{9}$/.test(tidy)) return undefined;
  return tidy.slice(2, 7) === 'I0000' ? { call: tidy.slice(7) } : {};
}
