import { formatDay } from '../files/dates.js';
import { MINUTE, SECOND } from '../time/duration.js';
import { CARRIER, DEPARTURE, DEST, ID_CLOCK, ID_DAY, LEG_INTEGERS, NONE, NUMBER, ORIGIN } from './leg.js';
import { copyBytes, viewOf, type Words } from './words.js';

const SLASH = 47;
const ID_WORDS = [CARRIER, NUMBER, ORIGIN, DEST];
/** The date, the clock, the slashes, a count of namesakes, and room to copy by fours. */
const ID_FRAME_BYTES = 36;

/** The legs of one file that are due to leave on one UTC day, with their flight ids. */
export class Legs {
  readonly count: number;
  /** Leg `i` has its id at `i * idStride`, with zeros after it. */
  readonly ids: DataView;
  readonly idStride: number;
  /** 0 for a leg that repeats another. */
  readonly idLengths: Int32Array;
  private readonly idBytes: Buffer;

  constructor(
    /** Which of the replay's flight files they came from. */
    readonly file: number,
    readonly words: Words,
    readonly packed: Int32Array,
  ) {
    this.count = packed.length / LEG_INTEGERS;
    this.idStride = ID_FRAME_BYTES + ID_WORDS.length * words.longest;
    this.idBytes = Buffer.alloc(this.count * this.idStride);
    this.ids = viewOf(this.idBytes);
    this.idLengths = new Int32Array(this.count);
    this.writeIds();
  }

  field(leg: number, field: number): number {
    return this.packed[leg * LEG_INTEGERS + field];
  }

  /** The scheduled departure, in milliseconds. */
  scheduled(leg: number): number {
    return this.field(leg, DEPARTURE) * MINUTE;
  }

  /** The time of `LEFT_AFTER` or `ENDED_AFTER`, or NaN. */
  timeOf(leg: number, field: number): number {
    const seconds = this.field(leg, field);
    return seconds === NONE ? NaN : this.scheduled(leg) + seconds * SECOND;
  }

  id(leg: number): string {
    return this.idBytes.toString('utf8', leg * this.idStride, leg * this.idStride + this.idLengths[leg]);
  }

  hashOfId(leg: number): number {
    const start = leg * this.idStride;
    let hash = 0;
    for (let at = start; at < start + this.idLengths[leg]; at += 4) {
      hash = Math.imul(hash ^ this.ids.getInt32(at, true), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    // Thirty bits stay a small integer.
    return hash >>> 2;
  }

  extendId(leg: number, suffix: string): void {
    this.idLengths[leg] += this.idBytes.write(suffix, leg * this.idStride + this.idLengths[leg]);
  }

  private writeIds(): void {
    const { ids, words } = this;
    const dates = new Map<number, DataView>();
    for (let leg = 0; leg < this.count; leg++) {
      const day = this.field(leg, ID_DAY);
      let date = dates.get(day);
      if (!date) dates.set(day, (date = viewOf(Buffer.from(`${formatDay(day)}/ `))));
      let at = copyBytes(date, 0, 11, ids, leg * this.idStride);
      for (let i = 0; i < ID_WORDS.length; i++) {
        at = words.copy(this.field(leg, ID_WORDS[i]), ids, at);
        ids.setUint8(at++, SLASH);
      }
      const clock = this.field(leg, ID_CLOCK);
      const hours = (clock / 60) | 0;
      const digits = ((hours / 10) << 24) | ((hours % 10) << 16) | (((clock % 60) / 10) << 8) | (clock % 10);
      ids.setInt32(at, digits | 0x30303030);
      this.idLengths[leg] = at + 4 - leg * this.idStride;
    }
  }
}
