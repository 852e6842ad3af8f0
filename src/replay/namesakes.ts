import { DELAY, NO_LABEL, NONE, NUMBER, SMALL, TAIL } from './leg.js';
import type { Legs } from './legs.js';

export interface Leg {
  readonly legs: Legs;
  readonly index: number;
}

/** Real files have a handful of rows to an id at most. Beyond this many, rows are paired in order. */
const MOST_COMPARED = 64;

function marksOf({ legs, index }: Leg): (string | number | null)[] {
  const [delay, label] = [legs.field(index, DELAY), legs.field(index, SMALL) >> 16];
  // Some files write an early arrival as 0.
  return [
    legs.words.texts[legs.field(index, TAIL)],
    label === NO_LABEL ? null : label,
    delay === NONE ? null : Math.max(delay, 0),
  ];
}

/** Whether two rows with one id can be the same flight: nothing that both of them give differs. */
function agree(a: Leg, b: Leg): boolean {
  const others = marksOf(b);
  return marksOf(a).every((mark, i) => mark === null || others[i] === null || mark === others[i]);
}

/** The rows that share one id. Within a file each is a flight; another file may repeat them. */
export class Namesakes {
  private readonly flights: Leg[];
  private file: number;
  /** Flights of earlier files that the present one has not repeated yet, the first at the end. */
  private unmatched: Leg[] = [];

  constructor(first: Leg) {
    this.flights = [first];
    this.file = first.legs.file;
  }

  /** Gives the flight that the row repeats, or else takes it in under an id of its own. */
  add(leg: Leg): Leg | undefined {
    const { legs, index } = leg;
    if (legs.file !== this.file) [this.file, this.unmatched] = [legs.file, this.flights.toReversed()];
    const { unmatched } = this;
    const reach = Math.max(0, unmatched.length - MOST_COMPARED);
    let match = unmatched.length - 1;
    while (match >= reach && !agree(leg, unmatched[match])) match--;
    // A flight number makes it the same flight, even if one file has been corrected since.
    if (match < reach) match = legs.field(index, NUMBER) === 0 ? -1 : unmatched.length - 1;
    if (match >= 0) return unmatched.splice(match, 1)[0];
    legs.extendId(index, `/${this.flights.push(leg)}`);
    return undefined;
  }
}
