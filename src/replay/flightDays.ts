import { DAY } from '../time/duration.js';
import { Legs } from './legs.js';
import { Namesakes, type Leg } from './namesakes.js';
import type { SortedFlights } from './sortFlights.js';
import { readDay, readValue } from './spill.js';
import { Words } from './words.js';

export type OnDuplicate = (duplicate: Leg, original: Leg) => void;

/** Gives each flight an id of its own, and takes the id from each row that repeats another. */
function settleIds(all: readonly Legs[], onDuplicate?: OnDuplicate): void {
  const total = all.reduce((sum, { count }) => sum + count, 0);
  const mask = 2 ** Math.ceil(Math.log2(2 * total + 1)) - 1;
  // Open addressing, three integers a slot: the id's hash, its part of `all` plus one, and its leg.
  const slots = new Int32Array(3 * (mask + 1));
  const groups = new Map<number, Namesakes>();
  all.forEach((legs, part) => {
    for (let index = 0; index < legs.count; index++) {
      const hash = legs.hashOfId(index);
      let slot = hash & mask;
      let at = 3 * slot;
      while (
        slots[at + 1] !== 0 &&
        (slots[at] !== hash || all[slots[at + 1] - 1].id(slots[at + 2]) !== legs.id(index))
      ) {
        slot = (slot + 1) & mask;
        at = 3 * slot;
      }
      if (slots[at + 1] === 0) {
        slots[at] = hash;
        slots[at + 1] = part + 1;
        slots[at + 2] = index;
        continue;
      }
      const group = groups.get(slot) ?? new Namesakes({ legs: all[slots[at + 1] - 1], index: slots[at + 2] });
      groups.set(slot, group);
      const original = group.add({ legs, index });
      if (!original) continue;
      onDuplicate?.({ legs, index }, original);
      legs.idLengths[index] = 0;
    }
  });
}

/** Reads the sorted flight files together, a day at a time. Days must be asked for in rising order. */
export class FlightDays {
  private readonly words = new Map<number, Words>();

  constructor(private readonly files: readonly SortedFlights[]) {}

  /** The legs due to leave on a UTC day, file by file. */
  read(day: number, onDuplicate?: OnDuplicate): Legs[] {
    const all = this.files.flatMap((sorted, file) => {
      if (sorted.last < day * DAY) this.words.delete(file);
      if (!sorted.legs.days[day]) return [];
      const words = this.words.get(file) ?? new Words(readValue(sorted.words));
      this.words.set(file, words);
      const bytes = readDay(sorted.legs, day);
      return new Legs(file, words, new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4));
    });
    settleIds(all, onDuplicate);
    return all;
  }
}
