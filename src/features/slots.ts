import { Codes } from './codes.js';
import { headingOf, regionOf } from './geography.js';

/** The ways in which flights are grouped. */
export const By = {
  origin: 0,
  dest: 1,
  carrier: 2,
  carrierOrigin: 3,
  carrierDest: 4,
  corridor: 5,
  returnCorridor: 6,
  heading: 7,
  network: 8,
  route: 9,
  slot: 10,
} as const;
export type Grouping = (typeof By)[keyof typeof By];

/** For each grouping, the one whose codes it uses: what was tallied by destination can then be read by origin. */
const CODED_LIKE = [0, 0, 2, 3, 3, 5, 5, 7, 8, 9, 10];

/** A carrier's flights on one route in one hour of the day. They share all their groups. */
export interface Slot {
  readonly origin: string;
  readonly dest: string;
  readonly carrier: string;
  readonly hour: number;
  /** The code of its group in each grouping. */
  readonly groups: readonly number[];
  lastUsed: number;
}

export interface SlotsSnapshot {
  readonly codes: readonly (readonly (string | null)[])[];
  /** By slot code. */
  readonly lastUsed: Int32Array;
}

type SlotName = [origin: string, dest: string, carrier: string, hour: number];

function groupNames(name: SlotName): string[] {
  const [origin, dest, carrier] = name;
  const [from, to] = [regionOf(origin), regionOf(dest)];
  return [
    origin,
    dest,
    carrier,
    `${carrier} ${origin}`,
    `${carrier} ${dest}`,
    `${from} ${to}`,
    `${to} ${from}`,
    String(headingOf(origin, dest)),
    '',
    `${origin} ${dest}`,
    JSON.stringify(name),
  ];
}

/** The slots lately flown. */
export class Slots {
  private readonly codes: Codes[];
  private readonly byCode: (Slot | undefined)[] = [];
  /** By hour first, since the maps of the few hours that are in progress then stay in the cache. */
  private readonly byHour = new Map<number, Map<string, Map<string, Slot[]>>>();

  constructor(snapshot?: SlotsSnapshot) {
    this.codes = CODED_LIKE.map((_, by) => new Codes(snapshot?.codes[by]));
    snapshot?.codes[By.slot].forEach((name, code) => {
      if (name !== null) this.of(...(JSON.parse(name) as SlotName), snapshot.lastUsed[code]);
    });
  }

  of(origin: string, dest: string, carrier: string, hour: number, now: number): Slot {
    const rivals = this.rivals(origin, dest, hour);
    for (const slot of rivals) {
      if (slot.carrier !== carrier) continue;
      slot.lastUsed = now;
      return slot;
    }
    const groups = groupNames([origin, dest, carrier, hour]).map((name, by) => this.codes[CODED_LIKE[by]].of(name));
    const slot = { origin, dest, carrier, hour, groups, lastUsed: now };
    rivals.push(slot);
    return (this.byCode[groups[By.slot]] = slot);
  }

  withCode(code: number): Slot {
    return this.byCode[code] as Slot;
  }

  /** Drops the slots last used before `time`. Returns, for each grouping, the codes that no slot has. */
  expire(time: number): (readonly number[])[] {
    const used = this.codes.map(() => new Set<number>());
    this.byHour.clear();
    this.byCode.forEach((slot, code) => {
      if (!slot || slot.lastUsed < time) return void (this.byCode[code] = undefined);
      this.rivals(slot.origin, slot.dest, slot.hour).push(slot);
      slot.groups.forEach((group, by) => used[CODED_LIKE[by]].add(group));
    });
    const free = this.codes.map((codes, by) => codes.keepOnly(used[by]));
    return CODED_LIKE.map((by) => free[by]);
  }

  snapshot(): SlotsSnapshot {
    const codes = this.codes.map((each) => each.snapshot());
    return { codes, lastUsed: new Int32Array(codes[By.slot].map((_, code) => this.byCode[code]?.lastUsed ?? 0)) };
  }

  /** The slots of all carriers on a route in an hour. */
  private rivals(origin: string, dest: string, hour: number): Slot[] {
    let origins = this.byHour.get(hour);
    if (!origins) this.byHour.set(hour, (origins = new Map()));
    let dests = origins.get(origin);
    if (!dests) origins.set(origin, (dests = new Map()));
    let slots = dests.get(dest);
    if (!slots) dests.set(dest, (slots = []));
    return slots;
  }
}
