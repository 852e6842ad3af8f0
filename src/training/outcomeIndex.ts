import { readLatest } from '../avro/latest.js';
import type { Log } from '../log/contract.js';
import { outcomes } from '../records/topics.js';
import { SpillBuckets } from '../system/spillBuckets.js';
import type { Watch } from '../system/work.js';

/** Flights come in order of time, so only a few dates are in use at once. */
const OPEN_DATES = 6;

// An entry is the id's hash, then these.
export const TIME = 1;
export const DELAY = 2;
export const LABEL = 3;
const WIDTH = 4;

/** The date that leads a flight id, as a number. Ids of another form share the date 0. */
function dateOf(id: string): number {
  if (id.charCodeAt(4) !== 45 || id.charCodeAt(7) !== 45 || id.length < 10) return 0;
  let date = 0;
  for (let at = 0; at < 10; at++) date = (date * 10 + (at === 4 || at === 7 ? 0 : id.charCodeAt(at) - 48)) | 0;
  return date;
}

/** 53 bits. Two flights of one date share them about once in a hundred thousand years of traffic. */
function hashOf(id: string): number {
  let low = 0x811c9dc5;
  let high = id.length;
  for (let at = 0; at < id.length; at++) {
    const code = id.charCodeAt(at);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high + code, 0x9e3779b1) ^ (high >>> 15);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** One date's outcomes, in a hash table with open addressing. */
class DateTable {
  private readonly slots: Int32Array;

  constructor(readonly entries: Float64Array) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(entries.length / 2 + 2))).fill(-1);
    for (let at = 0; at < entries.length; at += WIDTH) this.slots[this.slotOf(entries[at])] = at;
  }

  find(hash: number): number {
    return this.slots[this.slotOf(hash)];
  }

  private slotOf(hash: number): number {
    const mask = this.slots.length - 1;
    let slot = (hash / 2 ** 32) & mask;
    while (this.slots[slot] >= 0 && this.entries[this.slots[slot]] !== hash) slot = (slot + 1) & mask;
    return slot;
  }
}

/** The latest outcome of each flight, however late it came, filed on disk by the flight's date. */
export class OutcomeIndex {
  private readonly buckets = new SpillBuckets();
  private readonly tables = new Map<number, DateTable>();
  private readonly found = new Float64Array(WIDTH);

  static async read(log: Log, ends: readonly number[], watch: Watch): Promise<OutcomeIndex> {
    const index = new OutcomeIndex();
    try {
      for await (const batch of readLatest(log, outcomes, { ends, keepAll: true }, watch)) {
        for (const { FlightId, Time, ArrDelay, ArrDel15 } of batch) {
          index.buckets.push(dateOf(FlightId), [hashOf(FlightId), Time, ArrDelay ?? NaN, ArrDel15 ?? NaN]);
        }
      }
      return index;
    } catch (error) {
      index.close();
      throw error;
    }
  }

  /** A flight's `TIME`, `DELAY` and `LABEL`, NaN where there is none. The next call reuses the array. */
  get(id: string): Float64Array {
    const table = this.tableOf(dateOf(id));
    const at = table.find(hashOf(id));
    for (let cell = TIME; cell < WIDTH; cell++) this.found[cell] = at < 0 ? NaN : table.entries[at + cell];
    return this.found;
  }

  close(): void {
    this.buckets.close();
  }

  private tableOf(date: number): DateTable {
    let table = this.tables.get(date);
    if (table) return table;
    if (this.tables.size === OPEN_DATES) this.tables.delete(this.tables.keys().next().value as number);
    this.tables.set(date, (table = new DateTable(this.buckets.get(date))));
    return table;
  }
}
