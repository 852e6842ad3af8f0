import { At } from './columns.js';
import { DAY, HOUR, UNKNOWN, type Leg } from './leg.js';
import type { Tallies, Tally } from './tallies.js';

/** How a flight's route and its daily slot have done lately. */
export class History {
  private readonly routeLate: Tally;
  private readonly routeMinutes: Tally;
  private readonly routeExcess: Tally;
  private readonly slotLate: Tally;
  private readonly slotDepDelay: Tally;
  private readonly slotExcess: Tally;

  constructor(tallies: Tallies) {
    this.routeLate = tallies.fading('route', 7 * DAY);
    this.routeMinutes = tallies.fading('route', 7 * DAY);
    this.routeExcess = tallies.fading('route', 6 * HOUR);
    this.slotLate = tallies.fading('slot', 14 * DAY);
    this.slotDepDelay = tallies.fading('slot', 14 * DAY);
    this.slotExcess = tallies.fading('slot', 14 * DAY);
  }

  /** The time from gate to gate that the route has lately taken; the schedule's, while little is known. */
  usualMinutes(leg: Leg): number {
    const scheduled = leg.scheduledArrival - leg.scheduledDeparture;
    if (leg.scheduledArrival === UNKNOWN) return this.routeMinutes.mean(leg.route, NaN, 0);
    return this.routeMinutes.mean(leg.route, scheduled);
  }

  departed(leg: Leg, delay: number): void {
    this.slotDepDelay.add(leg.slot, delay);
  }

  judged(leg: Leg, late: number): void {
    this.routeLate.add(leg.route, late);
    this.slotLate.add(leg.slot, late);
  }

  flown(leg: Leg, minutes: number, excess: number): void {
    this.routeMinutes.add(leg.route, minutes);
    this.routeExcess.add(leg.route, excess);
    this.slotExcess.add(leg.slot, excess);
  }

  describe(leg: Leg, row: number[]): void {
    const scheduled = leg.scheduledArrival === UNKNOWN ? NaN : leg.scheduledArrival - leg.scheduledDeparture;
    const padding = scheduled - this.usualMinutes(leg);
    const routeLate = this.routeLate.mean(leg.route, 0.2);
    row[At.ScheduledMinutes] = scheduled;
    row[At.RouteLateShare] = routeLate;
    row[At.RoutePaddingMinutes] = padding;
    row[At.RouteExcessMinutes] = this.routeExcess.mean(leg.route);
    row[At.SlotLateShare] = this.slotLate.mean(leg.slot, routeLate, 4);
    row[At.SlotDepDelay] = this.slotDepDelay.mean(leg.slot);
    row[At.SlotPaddingMinutes] = padding - this.slotExcess.mean(leg.slot, 0, 2);
  }
}
