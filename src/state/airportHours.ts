import type { Level } from 'level';
import { isPlausible } from '../records/plausible.js';
import { READINGS } from '../records/types.js';
import type { Observation } from '../records/types.js';
import { HOUR } from '../time/duration.js';
import { openLevel } from './level.js';

const VERSION = 1;
const STAMP = '!stamp';

/** Most windows of a fast replay come and go between two writes, and never reach the disk. */
const WRITE_EVERY_MS = 2000;
const MOST_UNWRITTEN = 50_000;

/** Windows further ahead than this leave the cache once they are written. */
const CACHED_HOURS = 72;

interface Window {
  readonly observations: Observation[];
  means?: readonly number[];
}

interface Stamp {
  readonly version: number;
  readonly token: string;
  readonly sizes: [hour: number, windows: number][];
}

/** The windows of all airports that end at one hour. */
interface Hour {
  /** Null: LevelDB has no such window either. */
  readonly cached: Map<string, Window | null>;
  readonly unwritten: Set<string>;
  /** LevelDB may have windows that the cache lacks. */
  isPartial: boolean;
  size: number;
}

// The offset keeps hours before 1970 positive, so that keys sort by time.
const keyOf = (hour: number, airport = ''): string => `${hour + 30_000_000}/${airport}`;

function meansOf(observations: readonly Observation[]): number[] {
  return READINGS.map((reading) => {
    let sum = 0;
    let count = 0;
    for (const observation of observations) {
      const value = observation[reading];
      if (value === null || !isPlausible(reading, value)) continue;
      sum += value;
      count++;
    }
    return sum / count;
  });
}

/** Weather by airport-hour, in LevelDB behind a cache. An hour is named by its end, in hours since 1970. */
export class AirportHours {
  private readonly hours = new Map<number, Hour>();
  private oldest = -Infinity;
  private writtenAt = performance.now();

  private constructor(
    private readonly db: Level,
    readonly isIntact: boolean,
  ) {}

  /** What the folder holds is kept only if it was saved under the token. */
  static async open(folder: string, token: string | undefined): Promise<AirportHours> {
    const db = await openLevel(folder);
    const stamp = JSON.parse(db.getSync(STAMP) ?? 'null') as Stamp | null;
    const store = new AirportHours(db, stamp?.version === VERSION && stamp.token === token);
    if (!stamp || !store.isIntact) await db.clear();
    else for (const [hour, size] of stamp.sizes) Object.assign(store.hourAt(hour), { size, isPartial: true });
    return store;
  }

  get size(): number {
    let size = 0;
    for (const hour of this.hours.values()) size += hour.size;
    return size;
  }

  /** An observation replaces one of the same station and time, as compaction would. */
  add(observation: Observation): void {
    const { Airport, Station, Time } = observation;
    const end = Math.ceil(Time / HOUR);
    if (end < this.oldest) return;
    const hour = this.hourAt(end);
    const window = this.window(end, Airport);
    if (window) {
      // A fixed order gives the same sum, however the observations came.
      const { observations } = window;
      let at = observations.findIndex(
        (other) => other.Time > Time || (other.Time === Time && other.Station >= Station),
      );
      if (at < 0) at = observations.length;
      const isRepeat = observations[at]?.Time === Time && observations[at].Station === Station;
      observations.splice(at, isRepeat ? 1 : 0, observation);
      window.means = undefined;
    } else {
      hour.cached.set(Airport, { observations: [observation], means: undefined });
      hour.size++;
    }
    hour.unwritten.add(Airport);
  }

  /** The mean of each of `READINGS`, or undefined if the window has no observation. */
  means(hour: number, airport: string): readonly number[] | undefined {
    const window = this.window(hour, airport);
    return window ? (window.means ??= meansOf(window.observations)) : undefined;
  }

  expireBefore(hour: number): void {
    this.oldest = hour;
    for (const end of this.hours.keys()) if (end < hour) this.hours.delete(end);
  }

  async save(token: string, isLast: boolean): Promise<void> {
    let unwritten = 0;
    for (const hour of this.hours.values()) unwritten += hour.unwritten.size;
    if (!isLast && unwritten < MOST_UNWRITTEN && performance.now() - this.writtenAt < WRITE_EVERY_MS) return;
    const sizes = [...this.hours].map(([end, { size }]): [number, number] => [end, size]);
    const batch = this.db.batch().put(STAMP, JSON.stringify({ version: VERSION, token, sizes } satisfies Stamp));
    for (const [end, hour] of this.hours) {
      for (const airport of hour.unwritten) {
        batch.put(keyOf(end, airport), JSON.stringify(hour.cached.get(airport)?.observations));
      }
      hour.unwritten.clear();
      if (end <= this.oldest + CACHED_HOURS) continue;
      hour.cached.clear();
      hour.isPartial = true;
    }
    await batch.write();
    if (Number.isFinite(this.oldest)) await this.db.clear({ gt: STAMP, lt: keyOf(this.oldest) });
    this.writtenAt = performance.now();
  }

  close(): Promise<void> {
    return this.db.close();
  }

  private hourAt(end: number): Hour {
    let hour = this.hours.get(end);
    if (!hour) this.hours.set(end, (hour = { cached: new Map(), unwritten: new Set(), isPartial: false, size: 0 }));
    return hour;
  }

  private window(end: number, airport: string): Window | null {
    const hour = this.hours.get(end);
    const cached = hour?.cached.get(airport);
    if (cached !== undefined || !hour?.isPartial) return cached ?? null;
    const stored = this.db.getSync(keyOf(end, airport));
    const window =
      stored === undefined ? null : { observations: JSON.parse(stored) as Observation[], means: undefined };
    hour.cached.set(airport, window);
    return window;
  }
}
