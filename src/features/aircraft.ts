import { At } from './columns.js';
import type { History } from './history.js';
import { HOUR, Stage, UNKNOWN, type Leg } from './leg.js';

const TURN_MINUTES = 25;
const REST_MINUTES = 5 * HOUR;
const LEGS_TRACED = 6;

/** Files put a word such as UNKNOW where no aircraft flew. Every real registration has a digit. */
export const isTailNumber = (text: string | null): text is string => text !== null && /[1-9]/.test(text);

function legBefore(leg: Leg): Leg | null {
  const { previous } = leg;
  return previous === null || previous.stage === Stage.forgotten ? null : previous;
}

/** Follows each aircraft from leg to leg, in the order of the schedule. */
export class Aircraft {
  private readonly lastLegs = new Map<string, Leg>();

  constructor(private readonly history: History) {}

  /** Links a newly scored leg to the one before it. */
  assign(leg: Leg): void {
    if (leg.tail === null) return;
    let previous = this.lastLegs.get(leg.tail) ?? null;
    if (previous === null || previous.scheduledDeparture <= leg.scheduledDeparture) this.lastLegs.set(leg.tail, leg);
    while (previous !== null && previous.scheduledDeparture >= leg.scheduledDeparture) previous = legBefore(previous);
    leg.previous = previous;
    const rested = previous === null || leg.scheduledDeparture - previous.scheduledArrival > REST_MINUTES;
    leg.legsBefore = rested || previous === null ? 0 : previous.legsBefore + 1;
  }

  restore(leg: Leg): void {
    if (leg.tail === null) return;
    const last = this.lastLegs.get(leg.tail);
    if (!last || last.scheduledDeparture <= leg.scheduledDeparture) this.lastLegs.set(leg.tail, leg);
  }

  forget(leg: Leg): void {
    if (leg.tail !== null && this.lastLegs.get(leg.tail) === leg) this.lastLegs.delete(leg.tail);
    leg.previous = null;
  }

  describe(leg: Leg, now: number, row: number[]): void {
    const previous = legBefore(leg);
    if (previous === null) return;
    const scheduledArrival = previous.scheduledArrival === UNKNOWN ? NaN : previous.scheduledArrival;
    row[At.PreviousLegStage] = previous.stage;
    row[At.PreviousLegInbound] = previous.dest === leg.origin ? 1 : 0;
    row[At.ScheduledTurnMinutes] = leg.scheduledDeparture - scheduledArrival;
    row[At.AircraftLegsBefore] = leg.legsBefore;
    let open = 0;
    for (let at: Leg | null = previous; at && at.stage <= Stage.enRoute && open < LEGS_TRACED; at = legBefore(at))
      open++;
    row[At.AircraftLegsOpen] = open;
    if (previous.stage > Stage.landed) return;
    row[At.PreviousLegDepDelay] = this.departure(previous, now, LEGS_TRACED) - previous.scheduledDeparture;
    row[At.PreviousLegArrDelay] = this.arrival(previous, now, LEGS_TRACED) - scheduledArrival;
    row[At.TurnSlackMinutes] = leg.scheduledDeparture - this.inPlace(leg, previous, now, LEGS_TRACED);
  }

  /** When the aircraft is, or should be, at the origin of `leg`. From elsewhere, it is taken to fly straight back. */
  private inPlace(leg: Leg, previous: Leg, now: number, depth: number): number {
    const arrival = this.arrival(previous, now, depth);
    return previous.dest === leg.origin ? arrival : arrival + TURN_MINUTES + this.history.usualMinutes(previous);
  }

  private arrival(leg: Leg, now: number, depth: number): number {
    if (leg.stage === Stage.landed) return leg.arrival;
    return Math.max(now, this.departure(leg, now, depth) + this.history.usualMinutes(leg));
  }

  private departure(leg: Leg, now: number, depth: number): number {
    if (leg.stage !== Stage.atGate) return leg.departure === UNKNOWN ? NaN : leg.departure;
    const earliest = Math.max(now, leg.scheduledDeparture);
    const previous = legBefore(leg);
    if (previous === null || previous.stage > Stage.landed || depth === 0) return earliest;
    const ready = this.inPlace(leg, previous, now, depth - 1) + TURN_MINUTES;
    return ready > earliest ? ready : earliest;
  }
}
