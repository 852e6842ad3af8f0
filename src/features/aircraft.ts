import { DAY, HOUR, type Clock } from './clock.js';
import { At } from './columns.js';
import { Stage, type Leg } from './leg.js';
import { By } from './slots.js';
import { clamp, type Tallies, type Tally } from './tallies.js';

const TURN_MINUTES = 30;
const REST_MINUTES = 5 * HOUR;
const LEGS_TRACED = 5;

/** Files put a word such as UNKNOW, or zeros, where no aircraft flew. A registration in the US has a digit. */
export function tailOf(text: string | null): string | null {
  if (text === null) return null;
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) >= 0x31 && text.charCodeAt(i) <= 0x39) return text;
  return null;
}

function legBefore({ previous }: Leg): Leg | null {
  return previous === null || previous.stage === Stage.forgotten ? null : previous;
}

const connects = (previous: Leg, leg: Leg) => previous.slot.groups[By.dest] === leg.slot.groups[By.origin];

/** Follows each aircraft from leg to leg, in the order of the schedule. */
export class Aircraft {
  private readonly lastLegs = new Map<string, Leg>();
  private readonly carrierTurn: Tally;
  private readonly stationTurn: Tally;

  constructor(
    tallies: Tallies,
    private readonly clock: Clock,
  ) {
    this.carrierTurn = tallies.create(By.carrier, 14 * DAY);
    this.stationTurn = tallies.create(By.carrierOrigin, 14 * DAY);
  }

  /** Puts a leg in its aircraft's chain. */
  link(leg: Leg): void {
    if (leg.tail === null) return;
    let next: Leg | null = null;
    let previous = this.lastLegs.get(leg.tail) ?? null;
    while (previous !== null && previous.scheduledDeparture > leg.scheduledDeparture) {
      next = previous;
      previous = legBefore(previous);
    }
    leg.previous = previous;
    if (next) next.previous = leg;
    else this.lastLegs.set(leg.tail, leg);
  }

  forget(leg: Leg): void {
    if (leg.tail !== null && this.lastLegs.get(leg.tail) === leg) this.lastLegs.delete(leg.tail);
    leg.previous = null;
  }

  /** Learns how fast aircraft are turned, from those that came in with no time to spare and then left late. */
  departed(leg: Leg): void {
    const previous = legBefore(leg);
    if (previous?.stage !== Stage.landed || leg.departure <= leg.scheduledDeparture) return;
    const inPlace = this.inPlace(leg, previous, 0);
    if (!(leg.scheduledDeparture - inPlace < TURN_MINUTES && leg.departure > inPlace - TURN_MINUTES)) return;
    const minutes = clamp(leg.departure - inPlace, 0, 90);
    this.carrierTurn.add(leg.slot, minutes);
    this.stationTurn.add(leg.slot, minutes);
  }

  /** Sets what the leg inherits from its aircraft. All other columns must be in `row` already. */
  describe(leg: Leg, row: number[]): void {
    const previous = legBefore(leg);
    // Older legs are forgotten in batches, and a column should not tell when the last batch went.
    const isRecent = previous !== null && leg.scheduledDeparture - previous.scheduledDeparture <= DAY;
    if (isRecent) this.describePrevious(leg, previous, row);
    const knockOn = row[At.TurnSlack] < 0 ? -row[At.TurnSlack] : 0;
    leg.knockOnMinutes = Math.round(knockOn) | 0;
    // Rounded least-squares weights, from the training days of 1995 and 2017.
    const airports = 0.3 * row[At.OriginGateDelay] + 0.5 * row[At.DestGateDelay];
    const carrier = 0.3 * row[At.CarrierOriginGateDelay] + 0.4 * row[At.SlotGateDelay];
    row[At.ExpectedDepDelay] = knockOn + airports + carrier;
    row[At.ExpectedArrDelay] = row[At.ExpectedDepDelay] + row[At.ExpectedEnRouteDelay];
  }

  private describePrevious(leg: Leg, previous: Leg, row: number[]): void {
    const { hearsDepartures, hearsOutcomes } = this.clock;
    const scheduledTurn = leg.scheduledDeparture - previous.scheduledArrival;
    leg.legsBefore = scheduledTurn > REST_MINUTES ? 0 : previous.legsBefore + 1;
    row[At.AircraftLegsBefore] = leg.legsBefore;
    row[At.ScheduledTurn] = scheduledTurn;
    row[At.PreviousLegInbound] = connects(previous, leg) ? 1 : 0;
    if (!hearsDepartures && !hearsOutcomes) return;
    row[At.PreviousLegStage] = previous.stage;
    if (previous.stage > Stage.landed) return;
    if (hearsDepartures) {
      row[At.PreviousLegDepDelay] = this.departure(previous, LEGS_TRACED) - previous.scheduledDeparture;
    }
    row[At.PreviousLegArrDelay] = this.arrival(previous, LEGS_TRACED) - previous.scheduledArrival;
    row[At.PreviousLegExcess] = previous.arrival - previous.departure - previous.usualMinutes;
    row[At.TurnSlack] = leg.scheduledDeparture - this.ready(leg, previous, LEGS_TRACED);
  }

  /** The earliest that the aircraft can be expected to leave on `leg`. */
  private ready(leg: Leg, previous: Leg, depth: number): number {
    const turn = this.stationTurn.mean(leg.slot, this.carrierTurn.mean(leg.slot, TURN_MINUTES, 1), 3);
    return this.inPlace(leg, previous, depth) + turn;
  }

  /** When the aircraft reaches the origin of `leg`. If it was bound elsewhere, it is taken to turn and fly back. */
  private inPlace(leg: Leg, previous: Leg, depth: number): number {
    const arrival = this.arrival(previous, depth);
    return connects(previous, leg) ? arrival : arrival + TURN_MINUTES + previous.usualMinutes;
  }

  private arrival(leg: Leg, depth: number): number {
    if (leg.stage === Stage.landed) return leg.arrival;
    const expected = this.departure(leg, depth) + leg.usualMinutes;
    return this.clock.hearsOutcomes ? Math.max(expected, this.clock.now) : expected;
  }

  private departure(leg: Leg, depth: number): number {
    if (leg.stage !== Stage.atGate) return leg.departure;
    const earliest = Math.max(leg.scheduledDeparture, this.clock.hearsDepartures ? this.clock.now : -Infinity);
    const previous = legBefore(leg);
    if (previous === null || previous.stage > Stage.landed || depth === 0) return earliest;
    const ready = this.ready(leg, previous, depth - 1);
    return ready > earliest ? ready : earliest;
  }
}
