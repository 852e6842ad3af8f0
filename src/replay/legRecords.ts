// Writes legs as the records of three topics, from bytes to bytes. Making strings and objects for the codecs takes
// several times as long. The test holds the two against each other.
import type { Records } from '../log/records.js';
import { DAY, MINUTE, SECOND } from '../time/duration.js';
import {
  ARRIVAL,
  CARRIER,
  DELAY,
  DEPARTURE,
  DEST,
  DISTANCE,
  ENDED_AFTER,
  LEFT_AFTER,
  LOCAL_HOUR,
  NO_LABEL,
  NONE,
  NUMBER,
  ORIGIN,
  PARTS,
  SMALL,
  TAIL,
} from './leg.js';
import type { Legs } from './legs.js';
import { copyBytes, viewOf } from './words.js';

/** The branches of a `["null", T]` union. */
const NULL = 0;
const VALUE = 2;
/** More than a record takes beside its key, its id and its words. */
const FIXED_BYTES = 80;

function putCount(view: DataView, at: number, count: number): number {
  let rest = count;
  for (; rest > 127; rest >>>= 7) view.setUint8(at++, rest | 128);
  view.setUint8(at, rest);
  return at + 1;
}

/** Takes small integers, since a larger number is boxed to pass it. */
function putTime(view: DataView, at: number, minutes: number, seconds = 0): number {
  const time = minutes * MINUTE + seconds * SECOND;
  const zigzag = time < 0 ? -2 * time - 1 : 2 * time;
  const high = Math.floor(zigzag / 2 ** 21);
  const low = (zigzag - high * 2 ** 21) | 0;
  if (high === 0) return putCount(view, at, low);
  view.setInt32(at, (low & 0x7f) | ((low & 0x3f80) << 1) | ((low & 0x1fc000) << 2) | 0x808080, true);
  return putCount(view, at + 3, high | 0);
}

function putWord(view: DataView, at: number, legs: Legs, word: number): number {
  return legs.words.copy(word, view, putCount(view, at, 2 * legs.words.lengthOf(word)));
}

function putOptionalWord(view: DataView, at: number, legs: Legs, word: number): number {
  view.setUint8(at, word === 0 ? NULL : VALUE);
  return word === 0 ? at + 1 : putWord(view, at + 1, legs, word);
}

function putOptionalSmall(view: DataView, at: number, present: boolean, value: number): number {
  view.setUint16(at, present ? VALUE | (value << 9) : NULL, true);
  return at + (present ? 2 : 1);
}

function putOptionalParts(view: DataView, at: number, parts: number): number {
  view.setUint8(at, parts === NONE ? NULL : VALUE);
  if (parts === NONE) return at + 1;
  view.setFloat64(at + 1, parts / PARTS, true);
  return at + 9;
}

/** From `TailNumber` to `ScheduledArrival`, which flights and departures share. */
function putSchedule(view: DataView, start: number, legs: Legs, leg: number): number {
  let at = putOptionalWord(view, start, legs, legs.field(leg, TAIL));
  at = putWord(view, at, legs, legs.field(leg, ORIGIN));
  at = putWord(view, at, legs, legs.field(leg, DEST));
  at = putTime(view, at, legs.field(leg, DEPARTURE));
  const arrival = legs.field(leg, ARRIVAL);
  view.setUint8(at, arrival === NONE ? NULL : VALUE);
  return arrival === NONE ? at + 1 : putTime(view, at + 1, arrival);
}

/** `Year`, `Month`, `DayOfMonth` and `DayOfWeek` by day, as Avro. Years from 64 to 8191 take two bytes. */
const calendar = new Map<number, DataView>();

function calendarOf(day: number): DataView {
  let view = calendar.get(day);
  if (view) return view;
  calendar.set(day, (view = new DataView(new ArrayBuffer(8))));
  const date = new Date(day * DAY);
  let at = 0;
  for (const value of [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate(), date.getUTCDay() || 7]) {
    at = putCount(view, at, 2 * value);
  }
  return view;
}

/** Records for one partition of one topic. */
export class LegRecords {
  private bytes = Buffer.allocUnsafe(0);
  private view = viewOf(this.bytes);
  private size = 0;
  private count = 0;
  private valueStart = 0;

  constructor(private readonly schemaId: number) {}

  addFlight(legs: Legs, leg: number): void {
    let at = this.begin(legs, leg);
    const { view } = this;
    const hour = legs.field(leg, LOCAL_HOUR);
    const day = Math.floor(hour / 24);
    at = putOptionalWord(view, at, legs, legs.field(leg, CARRIER));
    at = putOptionalWord(view, at, legs, legs.field(leg, NUMBER));
    at = putSchedule(view, at, legs, leg);
    at = copyBytes(calendarOf(day), 0, 5, view, at);
    at = putCount(view, at, 2 * (hour - day * 24));
    at = putOptionalSmall(view, at, legs.field(leg, ARRIVAL) !== NONE, legs.field(leg, SMALL) & 255);
    this.end(putOptionalParts(view, at, legs.field(leg, DISTANCE)));
  }

  addDeparture(legs: Legs, leg: number): void {
    let at = this.begin(legs, leg);
    const { view } = this;
    at = putOptionalWord(view, at, legs, legs.field(leg, CARRIER));
    at = putSchedule(view, at, legs, leg);
    this.end(putTime(view, at, legs.field(leg, DEPARTURE), legs.field(leg, LEFT_AFTER)));
  }

  addOutcome(legs: Legs, leg: number): void {
    let at = this.begin(legs, leg);
    const { view } = this;
    const small = legs.field(leg, SMALL);
    at = putWord(view, at, legs, legs.field(leg, ORIGIN));
    at = putTime(view, at, legs.field(leg, DEPARTURE), legs.field(leg, ENDED_AFTER));
    at = putCount(view, at, 2 * ((small >> 8) & 255));
    at = putOptionalParts(view, at, legs.field(leg, DELAY));
    this.end(putOptionalSmall(view, at, small >> 16 !== NO_LABEL, small >> 16));
  }

  /** Empties it. The records are a view, good until the next one is added. */
  take(): Records {
    const records = { count: this.count, bytes: this.bytes.subarray(0, this.size) };
    this.count = this.size = 0;
    return records;
  }

  /** Writes the key, the wire header and `FlightId`. */
  private begin(legs: Legs, leg: number): number {
    const needed = this.size + FIXED_BYTES + 4 * legs.idStride;
    if (needed > this.bytes.length) this.grow(needed);
    const { view } = this;
    const start = leg * legs.idStride;
    const length = legs.idLengths[leg];
    view.setInt32(this.size, length, true);
    const at = copyBytes(legs.ids, start, length, view, this.size + 4) + 4;
    this.valueStart = at;
    view.setUint8(at, 0);
    view.setInt32(at + 1, this.schemaId);
    return copyBytes(legs.ids, start, length, view, putCount(view, at + 5, 2 * length));
  }

  private end(at: number): void {
    this.view.setInt32(this.valueStart - 4, at - this.valueStart, true);
    this.size = at;
    this.count++;
  }

  private grow(needed: number): void {
    const larger = Buffer.allocUnsafe(2 * needed);
    this.bytes.copy(larger, 0, 0, this.size);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}
