import { DAY, type Clock } from './clock.js';
import { At } from './columns.js';
import type { Leg } from './leg.js';
import { By, type Grouping, type Slot } from './slots.js';
import type { Tallies, Tally } from './tallies.js';

/** The legs that are in some state at this moment, counted in two groupings. */
class Queue {
  readonly tallies: readonly Tally[];

  constructor(
    private readonly bit: number,
    tallies: Tallies,
    groupings: readonly Grouping[],
  ) {
    this.tallies = groupings.map((by) => tallies.create(by, Infinity));
  }

  join(leg: Leg): void {
    leg.queues |= this.bit;
    for (const tally of this.tallies) tally.add(leg.slot, 0, 1);
  }

  leave(leg: Leg): void {
    if ((leg.queues & this.bit) === 0) return;
    leg.queues &= ~this.bit;
    for (const tally of this.tallies) tally.add(leg.slot, 0, -1);
  }
}

/** The columns that count flights: those scheduled, and those from which news is due and has not come. */
export class Queues {
  /** Past the scheduled departure, and still at the gate. */
  readonly waiting: Queue;
  /** En route for longer than is usual. */
  readonly slow: Queue;
  /** Not landed in time to be on time. */
  readonly overdue: Queue;
  private readonly scheduled: readonly Tally[];
  private readonly departures: Tally;
  private readonly usualWaiting: Tally;
  private readonly usualDepartures: Tally;

  constructor(
    tallies: Tallies,
    private readonly clock: Clock,
  ) {
    this.waiting = new Queue(1, tallies, [By.origin, By.dest, By.carrierOrigin]);
    this.slow = new Queue(2, tallies, [By.origin, By.dest]);
    this.overdue = new Queue(4, tallies, [By.dest, By.carrierDest]);
    this.scheduled = [By.origin, By.dest, By.carrierOrigin].map((by) => tallies.create(by, 60));
    this.departures = tallies.create(By.origin, 10);
    this.usualWaiting = tallies.create(By.slot, 14 * DAY);
    this.usualDepartures = tallies.create(By.slot, 14 * DAY);
  }

  departed(leg: Leg): void {
    this.waiting.leave(leg);
    this.departures.add(leg.slot, 0);
  }

  leaveAll(leg: Leg): void {
    this.waiting.leave(leg);
    this.slow.leave(leg);
    this.overdue.leave(leg);
  }

  /** Describes a flight, then counts it as scheduled. */
  describe(slot: Slot, row: number[]): void {
    const { hearsDepartures, hearsOutcomes } = this.clock;
    row[At.OriginScheduled] = this.scheduled[0].count(slot);
    row[At.DestScheduled] = this.scheduled[1].count(slot);
    if (hearsDepartures) {
      const waiting = this.waiting.tallies;
      row[At.OriginWaiting] = waiting[0].count(slot);
      row[At.DestWaiting] = waiting[1].count(slot);
      row[At.OriginWaitingRatio] = row[At.OriginWaiting] / (1 + row[At.OriginScheduled]);
      row[At.CarrierOriginWaitingRatio] = waiting[2].count(slot) / (1 + this.scheduled[2].count(slot));
      row[At.OriginExtraWaiting] = overUsual(row[At.OriginWaiting], this.usualWaiting, slot);
      row[At.OriginExtraDepartures] = overUsual(this.departures.count(slot), this.usualDepartures, slot);
    }
    if (hearsOutcomes) {
      row[At.DestOverdue] = this.overdue.tallies[0].count(slot);
      row[At.CarrierOriginInboundOverdue] = this.overdue.tallies[1].count(slot, By.carrierOrigin);
    }
    if (hearsDepartures && hearsOutcomes) {
      row[At.OriginSlow] = this.slow.tallies[0].count(slot);
      row[At.DestSlow] = this.slow.tallies[1].count(slot);
    }
    for (const tally of this.scheduled) tally.add(slot, 0);
  }
}

/** How far `value` is above what the slot's earlier flights met. It then counts towards that. */
function overUsual(value: number, usual: Tally, slot: Slot): number {
  const extra = value - usual.mean(slot, value, 0.25);
  usual.add(slot, value);
  return extra;
}
