import type { Outcome } from '../../records/types.js';
import type { Zone } from '../../time/zones.js';

export const DAY_MINUTES = 1440;

/** An airport as a flight file uses it. */
export interface Place {
  readonly code: string;
  readonly zone: Zone;
  /** Where `code` stands in the file's words. */
  readonly word: number;
}

/**
 * One row of a flight file. Times are UTC minutes since 1970, and NaN is missing. The reader fills the same object
 * again for each row. Text is given as its index in the file's words, where 0 is none.
 */
export class FlightRow {
  line = 0;
  carrier = 0;
  number = 0;
  tail = 0;
  origin!: Place;
  dest!: Place;
  /** The local date and clock time of the flight's id: days since 1970, and minutes from 0 to 1440. */
  day = 0;
  clock = 0;
  departure = NaN;
  arrival = NaN;
  distance = NaN;
  actualDeparture = NaN;
  /** Undefined if the row does not tell how the flight ended. */
  status: Outcome['Status'] | undefined = undefined;
  outcomeTime = NaN;
  delayMinutes = NaN;
  label = NaN;
}
