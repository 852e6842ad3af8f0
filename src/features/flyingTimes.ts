import type { Averages } from './averages.js';
import { DAY, HOUR } from './clock.js';
import { At } from './columns.js';
import type { Leg } from './leg.js';
import { By } from './slots.js';
import { clamp, type Tallies, type Tally } from './tallies.js';

/** Learns how long flights take from gate to gate, and sets that against the schedule. */
export class FlyingTimes {
  private readonly routeMinutes: Tally;
  /** What a slot takes beyond its route's mean: its carrier's aircraft, and the taxi queues of its hour. */
  private readonly slotMinutes: Tally;

  constructor(
    tallies: Tallies,
    private readonly averages: Averages,
  ) {
    this.routeMinutes = tallies.create(By.route, 7 * DAY);
    this.slotMinutes = tallies.create(By.slot, 14 * DAY);
  }

  /** Sets the leg's usual time. The averages must be in `row` already. */
  describe(leg: Leg, row: number[]): void {
    const scheduled = leg.scheduledArrival - leg.scheduledDeparture;
    const usual = this.onRoute(leg) + this.slotMinutes.mean(leg.slot, 0, 3);
    leg.usualMinutes = Math.round(usual);
    row[At.ScheduledDuration] = scheduled;
    row[At.SchedulePadding] = scheduled - usual;

    // Rounded least-squares weights, from the training days of 1995 and 2017. Those of the winds are in percent.
    const airports = 0.3 * row[At.OriginExcess] + 0.25 * row[At.DestExcess] + 0.2 * row[At.RouteExcess];
    const corridor = 0.45 * row[At.CorridorExcessPercent] - 0.25 * row[At.CorridorReturnExcessPercent];
    const winds = corridor + 0.2 * row[At.HeadingExcessPercent];
    row[At.ExpectedEnRouteDelay] = 0.85 * (usual - scheduled) + airports + (winds * usual) / 100;
  }

  landed(leg: Leg): void {
    const { slot } = leg;
    const minutes = leg.arrival - leg.departure;
    if (!(minutes > 0)) return;
    const onRoute = this.onRoute(leg);
    if (Number.isNaN(onRoute)) return this.routeMinutes.add(slot, minutes);
    this.routeMinutes.add(slot, onRoute + clamp(minutes - onRoute, -45, 45));
    this.slotMinutes.add(slot, clamp(minutes - onRoute, -30, 30));
    if (Number.isNaN(leg.usualMinutes)) return;

    const { of } = this.averages;
    const excess = clamp(minutes - leg.usualMinutes, -40, 40);
    of.excess.add(slot, excess);
    of.spread.add(slot, Math.abs(excess));
    of.excessPercent.add(slot, (100 * clamp(excess, -25, 25)) / Math.max(HOUR, leg.usualMinutes));
    // What a flight tells of its origin's taxi queue is as old as its departure.
    of.excessSinceDeparture.add(slot, excess, Math.exp((-Math.LN2 * minutes) / HOUR));
  }

  /** The schedule stands in while little is known. Without one, the first landing does. */
  private onRoute({ slot, scheduledDeparture, scheduledArrival }: Leg): number {
    const scheduled = scheduledArrival - scheduledDeparture;
    if (!Number.isNaN(scheduled)) return this.routeMinutes.mean(slot, scheduled, 0.25);
    return this.routeMinutes.count(slot) > 0 ? this.routeMinutes.mean(slot, 0, 0) : NaN;
  }
}
