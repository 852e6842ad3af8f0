import { By, type Slot, type Slots } from './slots.js';

export const Stage = { atGate: 0, enRoute: 1, landed: 2, diverted: 3, cancelled: 4, forgotten: 5 } as const;

/** A scored flight, followed until a while after it ends. Every number is whole, or NaN while it is not known. */
export class Leg {
  /** The leg that the same aircraft was to fly before this one. */
  previous: Leg | null = null;
  stage: number = Stage.atGate;
  scheduledDeparture = 0;
  scheduledArrival = NaN;
  departure = NaN;
  arrival = NaN;
  /** 1 or 0 once it has landed with a label, else -1. */
  late = -1;
  /** Minutes from gate to gate that its slot was taking when it was scored. */
  usualMinutes = NaN;
  /** Minutes by which its aircraft was expected to make it leave late. */
  knockOnMinutes = 0;
  /** The aircraft's legs since its last long rest. */
  legsBefore = 0;
  /** A bit for each queue that it stands in. */
  queues = 0;

  constructor(
    /** Empty once it has ended, which keeps snapshots small. */
    public id: string,
    readonly tail: string | null,
    readonly slot: Slot,
  ) {}
}

const NUMBERS = [
  'stage',
  'scheduledDeparture',
  'scheduledArrival',
  'departure',
  'arrival',
  'late',
  'usualMinutes',
  'knockOnMinutes',
  'legsBefore',
  'queues',
] as const;
const PACKED_NAN = -(2 ** 31);

export interface PackedLegs {
  readonly ids: readonly string[];
  readonly tails: readonly (string | null)[];
  readonly slots: Int32Array;
  readonly numbers: readonly Int32Array[];
}

/** Links between legs are left out: `Aircraft` makes them again. */
export function packLegs(legs: readonly Leg[]): PackedLegs {
  const column = (read: (leg: Leg) => number) => {
    const values = new Int32Array(legs.length);
    for (let i = 0; i < legs.length; i++) {
      const value = read(legs[i]);
      values[i] = Number.isNaN(value) ? PACKED_NAN : value;
    }
    return values;
  };
  return {
    ids: legs.map((leg) => leg.id),
    tails: legs.map((leg) => leg.tail),
    slots: column((leg) => leg.slot.groups[By.slot]),
    numbers: NUMBERS.map((name) => column((leg) => leg[name])),
  };
}

export function unpackLegs(packed: PackedLegs, slots: Slots): Leg[] {
  return packed.ids.map((id, i) => {
    const leg = new Leg(id, packed.tails[i], slots.withCode(packed.slots[i]));
    NUMBERS.forEach((name, field) => {
      const value = packed.numbers[field][i];
      leg[name] = value === PACKED_NAN ? NaN : value;
    });
    return leg;
  });
}
