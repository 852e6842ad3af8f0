// The keys that the log holds already, so that nothing is sent twice.
import { readTopic } from '../avro/readTopic.js';
import type { Log, Position } from '../log/contract.js';
import { Cursor } from '../log/cursor.js';
import { lengthAt, skipPart } from '../log/records.js';
import { INPUT_TOPICS, weather } from '../records/topics.js';
import { placeOf } from '../runtime/cuts.js';
import { cuts } from '../runtime/topics.js';
import { DAY } from '../time/duration.js';
import { readDay, SpillWriter, type Spilled } from './spill.js';

/** By topic, and then by the date in the key: a flight's local date, or an observation's in UTC. */
export type LoggedKeys = Readonly<Record<string, Spilled>>;

/** From one day to another, both included. */
export type DayRange = readonly [first: number, last: number];

/** A flight's records are never written this long before the log's time reaches its date. */
const MARGIN = 4 * DAY;

async function endsBefore(log: Log, time: number, signal?: AbortSignal): Promise<Map<string, number>> {
  let ends: readonly Position[] = [];
  for await (const batch of readTopic(log, cuts, signal)) {
    ends = batch.findLast((cut) => cut.time !== null && cut.time <= time)?.ends ?? ends;
    if (batch.some((cut) => cut.time !== null && cut.time > time)) break;
  }
  return new Map(ends.map((end) => [placeOf(end), end.offset]));
}

function spillKeys(bytes: Buffer, dateAtEnd: boolean, [first, last]: DayRange, writer: SpillWriter): void {
  let [date, day] = ['', NaN];
  for (let at = 0; at < bytes.length; at = skipPart(bytes, skipPart(bytes, at))) {
    const end = skipPart(bytes, at);
    if (end - at < 14) continue;
    const start = dateAtEnd ? bytes.lastIndexOf('/', end - 1) + 1 : at + 4;
    const text = bytes.toString('latin1', start, start + 10);
    if (text !== date) [date, day] = [text, Date.parse(`${text}T00:00Z`) / DAY];
    if (day >= first && day <= last) writer.add(day, bytes.subarray(at, end));
  }
}

/** Saves the log's keys for the days of the input. Of flights, it reads only what was written near or after them. */
export async function saveLoggedKeys(
  log: Log,
  days: { readonly flights: DayRange; readonly weather: DayRange },
  stem: string,
  signal?: AbortSignal,
): Promise<LoggedKeys> {
  const starts = await endsBefore(log, days.flights[0] * DAY - MARGIN, signal);
  const keys: Record<string, Spilled> = {};
  for (const { name: topic } of INPUT_TOPICS) {
    const isWeather = topic === weather.name;
    const range = isWeather ? days.weather : days.flights;
    const writer = new SpillWriter(`${stem}.${topic}`);
    for (const [partition, end] of range[0] <= range[1] ? (await log.ends(topic)).entries() : []) {
      // Weather beyond the last flight is written under that flight's time, so the cuts cannot place it.
      const start = isWeather ? 0 : starts.get(placeOf({ topic, partition }));
      for await (const { records } of new Cursor(log, topic, partition, start).until(end, signal)) {
        spillKeys(records.bytes, isWeather, range, writer);
      }
    }
    keys[topic] = writer.finish();
  }
  return keys;
}

/** Looks keys up in one topic. It holds a few days at a time, so days should be asked for in about rising order. */
export class KeyLookup {
  private readonly loaded = new Map<number, Set<string>>();

  constructor(private readonly keys: Spilled) {}

  hasDay(day: number): boolean {
    return this.keys.days[day] !== undefined;
  }

  /** Whether it has keys of any local date that a flight can have on a UTC day. */
  hasDayNear(day: number): boolean {
    return [-2, -1, 0, 1].some((shift) => this.hasDay(day + shift));
  }

  has(day: number, key: string): boolean {
    return this.hasDay(day) && (this.loaded.get(day) ?? this.load(day)).has(key);
  }

  private load(day: number): Set<string> {
    for (const old of this.loaded.keys()) if (old < day - 3) this.loaded.delete(old);
    const bytes = readDay(this.keys, day);
    const keys = new Set<string>();
    for (let at = 0; at < bytes.length; at = skipPart(bytes, at)) {
      keys.add(bytes.toString('utf8', at + 4, at + 4 + lengthAt(bytes, at)));
    }
    this.loaded.set(day, keys);
    return keys;
  }
}
