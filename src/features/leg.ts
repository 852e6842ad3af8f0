export const HOUR = 60;
export const DAY = 24 * HOUR;

/** Minutes of delay from which a flight is late. */
export const LATE_MINUTES = 15;

/** A time that is not known. It is a small integer, so that V8 keeps every field of a leg unboxed. */
export const UNKNOWN = -(2 ** 30);

export const Stage = { atGate: 0, enRoute: 1, landed: 2, diverted: 3, cancelled: 4, forgotten: 5 } as const;

/** A scored flight, followed until a while after it ends. Times are whole minutes since 1970. */
export class Leg {
  id = '';
  tail: string | null = null;
  /** The leg that the same aircraft was to fly before this one. */
  previous: Leg | null = null;

  origin = 0;
  dest = 0;
  carrier = 0;
  /** The carrier at the origin. */
  station = 0;
  route = 0;
  slot = 0;

  scoredAt = 0;
  scheduledDeparture = 0;
  scheduledArrival = UNKNOWN;
  departure = UNKNOWN;
  arrival = UNKNOWN;
  stage: number = Stage.atGate;
  /** 1 or 0 once landed. */
  late = UNKNOWN;
  /** 1 while it is counted among the flights that should have left. */
  waiting = 0;
  /** 1 while it is counted among the flights that should have landed. */
  overdue = 0;
  /** How many legs the aircraft has been given since its last long rest. */
  legsBefore = 0;
}

const NUMBERS = Object.entries(new Leg())
  .filter(([, value]) => typeof value === 'number')
  .map(([name]) => name) as Exclude<keyof Leg, 'id' | 'tail' | 'previous'>[];

export interface PackedLegs {
  readonly ids: readonly string[];
  readonly tails: readonly (string | null)[];
  readonly previous: Int32Array;
  readonly numbers: readonly Int32Array[];
}

export function packLegs(legs: readonly Leg[]): PackedLegs {
  const places = new Map<Leg | null, number>();
  legs.forEach((leg, i) => places.set(leg, i));
  const column = (read: (leg: Leg) => number) => new Int32Array(legs.map(read));
  return {
    ids: legs.map((leg) => leg.id),
    tails: legs.map((leg) => leg.tail),
    previous: column((leg) => places.get(leg.previous) ?? -1),
    numbers: NUMBERS.map((name) => column((leg) => leg[name])),
  };
}

export function unpackLegs({ ids, tails, previous, numbers }: PackedLegs): Leg[] {
  const legs = ids.map(() => new Leg());
  legs.forEach((leg, i) => {
    leg.id = ids[i];
    leg.tail = tails[i];
    leg.previous = previous[i] < 0 ? null : legs[previous[i]];
    NUMBERS.forEach((name, field) => (leg[name] = numbers[field][i]));
  });
  return legs;
}
