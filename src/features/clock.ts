export const HOUR = 60;
export const DAY = 24 * HOUR;

const LONG_AGO = -(2 ** 30);

export const toMinutes = (milliseconds: number): number => Math.floor(milliseconds / 60_000) | 0;

/** Event time, in whole minutes since 1970. */
export class Clock {
  now = LONG_AGO;
  lastDeparture = LONG_AGO;
  lastOutcome = LONG_AGO;

  /** Some sources report no departures. Then it means nothing that a flight has not been seen to leave. */
  get hearsDepartures(): boolean {
    return this.now - this.lastDeparture <= DAY;
  }

  get hearsOutcomes(): boolean {
    return this.now - this.lastOutcome <= DAY;
  }
}

/** Items, each of which is handed to `ring` once its minute has ended. */
export class Alarm<Item> {
  private readonly byMinute = new Map<number, Item[]>();

  constructor(private readonly ring: (item: Item) => void) {}

  get isSet(): boolean {
    return this.byMinute.size > 0;
  }

  set(minute: number, item: Item): void {
    const items = this.byMinute.get(minute);
    if (items) items.push(item);
    else this.byMinute.set(minute, [item]);
  }

  end(minute: number): void {
    const items = this.byMinute.get(minute);
    if (!items) return;
    this.byMinute.delete(minute);
    for (const item of items) this.ring(item);
  }
}
