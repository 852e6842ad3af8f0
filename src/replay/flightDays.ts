import { DAY } from '../time/duration.js';
import { Leg, LEG_INTEGERS } from './leg.js';
import type { SortedFlights } from './sortFlights.js';
import { readDay, readValue } from './spill.js';

export type OnDuplicate = (duplicate: Leg, original: Leg) => void;

/** Whether two rows with one id can be the same flight: nothing that both of them give differs. */
function agree(a: Leg, b: Leg): boolean {
  const same = <T>(x: T, y: T): boolean => x === null || y === null || x === y;
  const delayOf = (leg: Leg): number | null => {
    const { ArrDelay } = leg.outcome();
    // Some files write an early arrival as 0.
    return ArrDelay === null ? null : Math.max(ArrDelay, 0);
  };
  return (
    same(a.flight().TailNumber, b.flight().TailNumber) &&
    same(a.outcome().ArrDel15, b.outcome().ArrDel15) &&
    same(delayOf(a), delayOf(b))
  );
}

/** Files of real flights have a handful of rows to an id at most. Beyond this, rows are paired in order. */
const MOST_COMPARED = 64;

/** The rows that share one id. Within a file each is a flight; another file may repeat them. */
class Namesakes {
  private readonly flights: Leg[];
  private file: number;
  /** Flights of earlier files that the present one has not repeated yet, the first at the end. */
  private unmatched: Leg[] = [];

  constructor(first: Leg) {
    this.flights = [first];
    this.file = first.file;
  }

  /** Gives the flight that the row repeats, or else takes it in under an id of its own. */
  add(leg: Leg): Leg | undefined {
    if (leg.file !== this.file) [this.file, this.unmatched] = [leg.file, this.flights.toReversed()];
    const { unmatched } = this;
    const reach = Math.max(0, unmatched.length - MOST_COMPARED);
    let match = unmatched.length - 1;
    while (match >= reach && !agree(leg, unmatched[match])) match--;
    // A flight number makes it the same flight, even if one file has been corrected since.
    if (match < reach) match = leg.hasNumber ? unmatched.length - 1 : -1;
    if (match >= 0) return unmatched.splice(match, 1)[0];
    leg.id += `/${this.flights.push(leg)}`;
    return undefined;
  }
}

/** Reads the sorted flight files together, a day at a time. Days must be asked for in rising order. */
export class FlightDays {
  private readonly words = new Map<number, readonly (string | null)[]>();

  constructor(private readonly files: readonly SortedFlights[]) {}

  /** The flights due to leave on a UTC day, each once and with an id of its own. */
  read(day: number, onDuplicate?: OnDuplicate): Leg[] {
    const flights: Leg[] = [];
    const byId = new Map<string, Leg | Namesakes>();
    this.files.forEach((sorted, file) => {
      if (sorted.last < day * DAY) this.words.delete(file);
      if (!sorted.legs.days[day]) return;
      const words = this.words.get(file) ?? readValue<(string | null)[]>(sorted.words);
      this.words.set(file, words);
      const bytes = readDay(sorted.legs, day);
      const packed = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
      for (let at = 0; at < packed.length; at += LEG_INTEGERS) {
        const leg = new Leg(file, words, packed, at);
        const before = byId.get(leg.id);
        const holder = before instanceof Leg ? new Namesakes(before) : before;
        byId.set(leg.id, holder ?? leg);
        const original = holder?.add(leg);
        if (original) onDuplicate?.(leg, original);
        else flights.push(leg);
      }
    });
    return flights;
  }
}
