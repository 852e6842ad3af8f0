import type { Departure, Enriched, Outcome } from '../records/types.js';
import { Aircraft, tailOf } from './aircraft.js';
import { Averages } from './averages.js';
import { Clock, DAY, HOUR, toMinutes } from './clock.js';
import { LIVE_COLUMNS } from './columns.js';
import { Deadlines } from './deadlines.js';
import { FlyingTimes } from './flyingTimes.js';
import { Leg, Stage, packLegs, unpackLegs, type PackedLegs } from './leg.js';
import { Queues } from './queues.js';
import { Slots, type SlotsSnapshot } from './slots.js';
import { Tallies, clamp } from './tallies.js';

const KEEP_SLOT_MINUTES = 42 * DAY;
/** A flight that is silent for this long is more likely lost than queueing. */
const QUEUE_MINUTES = 4 * HOUR;
const BLANK_ROW = LIVE_COLUMNS.map(() => NaN);

const lastMultiple = (step: number, minute: number) => Math.floor(minute / step) * step;

export interface LiveSnapshot {
  readonly clock: Pick<Clock, 'now' | 'lastDeparture' | 'lastOutcome'>;
  readonly slots: SlotsSnapshot;
  readonly tallies: readonly Float64Array[];
  readonly legs: PackedLegs;
  readonly earlyDepartures: readonly (readonly [string, number])[];
  readonly earlyOutcomes: readonly Outcome[];
}

/**
 * Turns flights, departures and outcomes, given in the order of event time, into each flight's `LIVE_COLUMNS`.
 * News of a flight that has not been scored yet is held back until it has, so none of its own columns can betray it.
 */
export class LiveFeatures {
  private readonly clock = new Clock();
  private readonly tallies = new Tallies();
  private readonly averages = new Averages(this.tallies, this.clock);
  private readonly queues = new Queues(this.tallies, this.clock);
  private readonly flyingTimes = new FlyingTimes(this.tallies, this.averages);
  private readonly aircraft = new Aircraft(this.tallies, this.clock);
  private readonly deadlines = new Deadlines(this.clock, this.averages, this.queues);
  private readonly slots: Slots;
  /** In the order in which they were scored. */
  private legs: Leg[] = [];
  private readonly awaitingOutcome = new Map<string, Leg>();
  private readonly earlyDepartures: Map<string, number>;
  private readonly earlyOutcomes: Map<string, Outcome>;

  /** `lead` is in milliseconds. */
  constructor(
    private readonly lead: number,
    snapshot?: LiveSnapshot,
  ) {
    this.slots = new Slots(snapshot?.slots);
    this.earlyDepartures = new Map(snapshot?.earlyDepartures);
    this.earlyOutcomes = new Map(snapshot?.earlyOutcomes.map((outcome) => [outcome.FlightId, outcome]));
    if (!snapshot) return;
    Object.assign(this.clock, snapshot.clock);
    this.tallies.restore(snapshot.tallies, this.clock.now);
    for (const leg of unpackLegs(snapshot.legs, this.slots)) {
      this.aircraft.link(leg);
      this.follow(leg);
      this.deadlines.departed(leg);
    }
  }

  /** One 32-bit float for each of `LIVE_COLUMNS`. NaN is missing. */
  onFlight({ flight }: Enriched): number[] {
    this.advance(toMinutes(flight.ScheduledDeparture - this.lead));
    const slot = this.slots.of(flight.Origin, flight.Dest, flight.Carrier ?? '', flight.DepHour, this.clock.now);
    const leg = new Leg(flight.FlightId, tailOf(flight.TailNumber), slot);
    leg.scheduledDeparture = toMinutes(flight.ScheduledDeparture);
    if (flight.ScheduledArrival !== null) leg.scheduledArrival = toMinutes(flight.ScheduledArrival);
    this.aircraft.link(leg);

    const row = BLANK_ROW.slice();
    this.averages.describe(slot, row);
    this.queues.describe(slot, row);
    this.flyingTimes.describe(leg, row);
    this.aircraft.describe(leg, row);
    for (let i = 0; i < row.length; i++) row[i] = Math.fround(row[i]);

    this.follow(leg);
    this.catchUp(leg);
    return row;
  }

  onDeparture({ FlightId, Time }: Departure): void {
    const minute = toMinutes(Time);
    this.advance(minute);
    const leg = this.awaitingOutcome.get(FlightId);
    if (leg === undefined) this.earlyDepartures.set(FlightId, minute);
    else if (leg.stage === Stage.atGate) this.depart(leg, minute);
  }

  onOutcome(outcome: Outcome): void {
    this.advance(toMinutes(outcome.Time));
    const leg = this.awaitingOutcome.get(outcome.FlightId);
    if (leg === undefined) this.earlyOutcomes.set(outcome.FlightId, { ...outcome });
    else this.end(leg, outcome);
  }

  snapshot(): LiveSnapshot {
    return {
      clock: { ...this.clock },
      slots: this.slots.snapshot(),
      tallies: this.tallies.snapshot(),
      legs: packLegs(this.legs),
      earlyDepartures: [...this.earlyDepartures],
      earlyOutcomes: [...this.earlyOutcomes.values()],
    };
  }

  private follow(leg: Leg): void {
    this.legs.push(leg);
    if (leg.stage <= Stage.enRoute) this.awaitingOutcome.set(leg.id, leg);
    this.deadlines.scored(leg);
  }

  private catchUp(leg: Leg): void {
    const { id } = leg;
    const minute = this.earlyDepartures.get(id);
    if (minute !== undefined && this.earlyDepartures.delete(id)) this.depart(leg, minute);
    const outcome = this.earlyOutcomes.get(id);
    if (outcome !== undefined && this.earlyOutcomes.delete(id)) this.end(leg, outcome);
  }

  private depart(leg: Leg, minute: number): void {
    const { of } = this.averages;
    const delay = minute - leg.scheduledDeparture;
    this.clock.lastDeparture = this.clock.now;
    leg.stage = Stage.enRoute;
    leg.departure = minute;
    of.depDelay.add(leg.slot, clamp(delay, -15, 45));
    of.gateDelay.add(leg.slot, clamp(delay - leg.knockOnMinutes, -10, 30));
    of.cancelled.add(leg.slot, 0);
    this.queues.departed(leg);
    this.aircraft.departed(leg);
    this.deadlines.departed(leg);
  }

  private end(leg: Leg, { Status, Time, ArrDelay, ArrDel15 }: Outcome): void {
    this.clock.lastOutcome = this.clock.now;
    this.awaitingOutcome.delete(leg.id);
    this.queues.leaveAll(leg);
    const cancelled = Status === 'cancelled';
    if (cancelled || leg.stage === Stage.atGate) this.averages.of.cancelled.add(leg.slot, cancelled ? 1 : 0);
    leg.id = '';
    leg.stage = Status === 'landed' ? Stage.landed : cancelled ? Stage.cancelled : Stage.diverted;
    if (leg.stage !== Stage.landed) return;
    leg.late = ArrDel15 ?? -1;
    // With only the flag, the outcome's time is not the landing's.
    if (ArrDelay === null) return;
    leg.arrival = toMinutes(Time);
    this.flyingTimes.landed(leg);
  }

  /** The state at a minute does not depend on which events moved the clock there. */
  private advance(to: number): void {
    const { clock } = this;
    while (clock.now < to) {
      const from = clock.now;
      clock.now = this.deadlines.anySet ? from + 1 : to;
      this.tallies.move(from, clock.now);
      this.deadlines.end(from);
      const hour = lastMultiple(HOUR, clock.now);
      if (hour <= from) continue;
      this.thinQueues(hour);
      const quarterDay = lastMultiple(DAY / 4, hour);
      if (quarterDay > from) this.forgetBefore(quarterDay - DAY);
      const week = lastMultiple(7 * DAY, hour);
      if (week > from) this.tallies.clear(this.slots.expire(week - toMinutes(this.lead) - KEEP_SLOT_MINUTES));
    }
  }

  private thinQueues(now: number): void {
    for (const leg of this.awaitingOutcome.values()) {
      if (leg.queues === 0 || now - leg.scheduledDeparture <= QUEUE_MINUTES) continue;
      if (now - leg.scheduledArrival > QUEUE_MINUTES) this.queues.leaveAll(leg);
      else this.queues.waiting.leave(leg);
    }
  }

  private forgetBefore(time: number): void {
    for (const leg of this.legs) {
      if (leg.scheduledDeparture >= time) continue;
      if (leg.stage <= Stage.enRoute) this.awaitingOutcome.delete(leg.id);
      this.queues.leaveAll(leg);
      this.aircraft.forget(leg);
      leg.stage = Stage.forgotten;
    }
    this.legs = this.legs.filter((leg) => leg.stage !== Stage.forgotten);
    for (const [id, minute] of this.earlyDepartures) if (minute < time) this.earlyDepartures.delete(id);
    for (const [id, { Time }] of this.earlyOutcomes) if (toMinutes(Time) < time) this.earlyOutcomes.delete(id);
  }
}
