import { InputError } from '../system/errors.js';
import { DAY, HOUR, MINUTE, SECOND } from './duration.js';

/** Offsets are asked of `Intl` a stretch at a time. No zone changes its clocks and back within one. */
const STRETCH = 7 * DAY;

interface Stretch {
  readonly before: number;
  readonly change: number;
  readonly after: number;
}

/**
 * A time zone. A `local` time is the milliseconds since 1970 that its clock shows, as if it were UTC.
 * An offset is local time less UTC, in milliseconds.
 */
export class Zone {
  private readonly stretches = new Map<number, Stretch>();
  private readonly edges = new Map<number, number>();
  private index = NaN;
  private current: Stretch = { before: 0, change: 0, after: 0 };

  constructor(
    readonly name: string,
    private readonly lookUp: (utc: number) => number,
  ) {}

  offsetAt(utc: number): number {
    const index = Math.floor(utc / STRETCH);
    if (index !== this.index) {
      this.current = this.stretches.get(index) ?? this.study(index);
      this.index = index;
    }
    return utc < this.current.change ? this.current.before : this.current.after;
  }

  toLocal(utc: number): number {
    return utc + this.offsetAt(utc);
  }

  /** A time that the clocks skipped moves forward by the gap. One that they repeated is its first occurrence. */
  toUtc(local: number): number {
    const before = this.offsetAt(local - DAY);
    const after = this.offsetAt(local + DAY);
    if (before === after || this.offsetAt(local - before) === before) return local - before;
    return this.offsetAt(local - after) === after ? local - after : local - before;
  }

  /** The first instant after `utc` at which the clocks show the given minutes after midnight. */
  nextClockTime(utc: number, minutes: number): number {
    const offset = this.offsetAt(utc);
    const today = Math.floor((utc + offset) / DAY) * DAY + minutes * MINUTE - offset;
    const plain = today > utc ? today : today + DAY;
    if (this.offsetAt(plain) === offset) return plain;
    for (let local = (Math.floor(this.toLocal(utc) / DAY) - 1) * DAY + minutes * MINUTE; ; local += DAY) {
      const first = this.toUtc(local);
      if (first > utc) return first;
      const again = local - this.offsetAt(first + 3 * HOUR);
      if (again > utc && this.toLocal(again) === local) return again;
    }
  }

  /** The offset without daylight saving, around a time. */
  standardOffset(utc: number): number {
    // Summer time lasts under eight months, so one of these falls outside it, in either hemisphere.
    return Math.min(this.offsetAt(utc), this.offsetAt(utc - 122 * DAY), this.offsetAt(utc + 122 * DAY));
  }

  private edge(index: number): number {
    let offset = this.edges.get(index);
    if (offset === undefined) this.edges.set(index, (offset = this.lookUp(index * STRETCH)));
    return offset;
  }

  private study(index: number): Stretch {
    const before = this.edge(index);
    const after = this.edge(index + 1);
    let [low, high] = [index * STRETCH, (index + 1) * STRETCH];
    while (before !== after && high - low > SECOND) {
      const middle = low + Math.floor((high - low) / 2 / SECOND) * SECOND;
      if (this.lookUp(middle) === before) low = middle;
      else high = middle;
    }
    const stretch = { before, change: high, after };
    this.stretches.set(index, stretch);
    return stretch;
  }
}

function parseOffset(text: string): number | undefined {
  const match = /^(?:UTC|GMT)?(?:([+\-\u2212])(\d\d?)(?::?(\d\d))?(?::(\d\d))?)?$/i.exec(text);
  if (!match || text === '') return undefined;
  const size = Number(match[2] ?? 0) * HOUR + Number(match[3] ?? 0) * MINUTE + Number(match[4] ?? 0) * SECOND;
  return match[1] === '+' || size === 0 ? size : -size;
}

function offsetsOf(name: string): (utc: number) => number {
  const fixed = parseOffset(name);
  if (fixed !== undefined) return () => fixed;
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: name, year: 'numeric', timeZoneName: 'longOffset' });
    return (utc) => parseOffset(format.format(utc).replace(/^.*GMT/, 'GMT')) ?? NaN;
  } catch {
    throw new InputError(`"${name}" is not a time zone. Write an IANA name like America/New_York, UTC, or -05:00.`);
  }
}

const zones = new Map<string, Zone>();

/** The zone with an IANA name, or with a fixed offset written like `UTC`, `-5` or `+05:30`. */
export function zoneNamed(name: string): Zone {
  let zone = zones.get(name);
  if (!zone) zones.set(name, (zone = new Zone(name, offsetsOf(name))));
  return zone;
}
