import type { Departure, Enriched, Flight, Outcome } from '../records/types.js';
import { Aircraft, isTailNumber } from './aircraft.js';
import { Codes, type CodesSnapshot } from './codes.js';
import { LIVE_COLUMNS } from './columns.js';
import { Congestion } from './congestion.js';
import { History } from './history.js';
import { DAY, HOUR, LATE_MINUTES, Leg, Stage, UNKNOWN, packLegs, unpackLegs, type PackedLegs } from './leg.js';
import { Tallies } from './tallies.js';

const KEEP_LEG_MINUTES = 30 * HOUR;
const KEEP_CODE_MINUTES = 60 * DAY;
const GIVE_UP_MINUTES = 4 * HOUR;
const BLANK_ROW = LIVE_COLUMNS.map(() => NaN);
const KINDS = ['airport', 'carrier', 'station', 'route', 'slot'] as const;

const toMinutes = (milliseconds: number) => Math.floor(milliseconds / 60_000) | 0;
const clamp = (value: number, low: number, high: number) => Math.min(high, Math.max(low, value));

export interface LiveSnapshot {
  readonly now: number;
  readonly legs: PackedLegs;
  readonly early: readonly (readonly [string, number])[];
  readonly codes: readonly CodesSnapshot<string | number>[];
  readonly tallies: readonly Float64Array[];
}

/** Turns flights, departures and outcomes, given in the order of event time, into each flight's `LIVE_COLUMNS`. */
export class LiveFeatures {
  private now = UNKNOWN;
  private readonly tallies = new Tallies();
  private readonly history = new History(this.tallies);
  private readonly congestion = new Congestion(this.tallies);
  private readonly aircraft = new Aircraft(this.history);
  private readonly codes = {
    airport: new Codes(),
    carrier: new Codes(),
    station: new Codes(),
    route: new Codes(),
    slot: new Codes(),
  };
  private legs: Leg[] = [];
  private readonly open = new Map<string, Leg>();
  private readonly early = new Map<string, number>();
  private readonly alarms = new Map<number, Leg[]>();

  /** `lead` is in milliseconds. */
  constructor(
    private readonly lead: number,
    snapshot?: LiveSnapshot,
  ) {
    if (!snapshot) return;
    this.now = snapshot.now;
    this.tallies.restore(snapshot.tallies, this.now);
    KINDS.forEach((kind, i) => this.codes[kind].restore(snapshot.codes[i]));
    this.early = new Map(snapshot.early);
    this.legs = unpackLegs(snapshot.legs);
    for (const leg of this.legs) {
      this.aircraft.restore(leg);
      if (leg.stage <= Stage.enRoute) this.open.set(leg.id, leg);
      this.setAlarms(leg);
    }
  }

  onFlight({ flight }: Enriched): number[] {
    this.advance(toMinutes(flight.ScheduledDeparture - this.lead));
    const leg = this.newLeg(flight);
    this.aircraft.assign(leg);
    const row = BLANK_ROW.slice();
    this.aircraft.describe(leg, this.now, row);
    this.congestion.describe(leg, row);
    this.history.describe(leg, row);
    for (let i = 0; i < row.length; i++) row[i] = Math.fround(row[i]);

    this.legs.push(leg);
    this.open.set(leg.id, leg);
    this.setAlarms(leg);
    this.congestion.add('scheduled', leg, 0);
    const left = this.early.get(leg.id);
    if (left !== undefined) {
      this.early.delete(leg.id);
      this.depart(leg, left);
    }
    return row;
  }

  onDeparture({ FlightId, Time }: Departure): void {
    const leg = this.open.get(FlightId);
    if (leg === undefined) return void this.early.set(FlightId, toMinutes(Time));
    this.advance(toMinutes(Time));
    if (leg.stage === Stage.atGate) this.depart(leg, toMinutes(Time));
  }

  onOutcome(outcome: Outcome): void {
    this.advance(toMinutes(outcome.Time));
    const leg = this.open.get(outcome.FlightId);
    if (leg === undefined) return;
    this.open.delete(leg.id);
    this.stopWaiting(leg);
    this.stopOverdue(leg);
    if (leg.stage === Stage.atGate) this.congestion.add('cancelled', leg, outcome.Status === 'cancelled' ? 1 : 0);
    leg.stage = Stage[outcome.Status];
    if (leg.stage !== Stage.landed) return;
    leg.arrival = toMinutes(outcome.Time);
    leg.late = outcome.ArrDel15 ?? UNKNOWN;
    if (leg.departure === UNKNOWN || outcome.ArrDelay === null) return;
    const usual = this.history.usualMinutes(leg);
    const excess = clamp(leg.arrival - leg.departure - usual, -60, 60) || 0;
    this.history.flown(leg, usual + excess || leg.arrival - leg.departure, excess);
    this.congestion.add('excess', leg, excess);
  }

  snapshot(): LiveSnapshot {
    return {
      now: this.now,
      legs: packLegs(this.legs),
      early: [...this.early],
      codes: KINDS.map((kind) => this.codes[kind].snapshot()),
      tallies: this.tallies.snapshot(),
    };
  }

  private newLeg(flight: Flight): Leg {
    const { codes, now } = this;
    const leg = new Leg();
    leg.id = flight.FlightId;
    leg.tail = isTailNumber(flight.TailNumber) ? flight.TailNumber : null;
    leg.origin = codes.airport.of(flight.Origin, now);
    leg.dest = codes.airport.of(flight.Dest, now);
    leg.carrier = codes.carrier.of(flight.Carrier ?? '', now);
    leg.station = codes.station.of(leg.carrier * 32768 + leg.origin, now);
    leg.route = codes.route.of(leg.origin * 32768 + leg.dest, now);
    leg.slot = codes.slot.of((leg.carrier * 1048576 + leg.route) * 24 + flight.DepHour, now);
    leg.scoredAt = now;
    leg.scheduledDeparture = toMinutes(flight.ScheduledDeparture);
    if (flight.ScheduledArrival !== null) leg.scheduledArrival = toMinutes(flight.ScheduledArrival);
    return leg;
  }

  private depart(leg: Leg, time: number): void {
    this.stopWaiting(leg);
    leg.stage = Stage.enRoute;
    leg.departure = time;
    const delay = clamp(time - leg.scheduledDeparture, -15, 120);
    this.congestion.add('depDelay', leg, delay);
    this.congestion.add('cancelled', leg, 0);
    this.history.departed(leg, delay);
  }

  private stopWaiting(leg: Leg): void {
    if (leg.waiting) this.congestion.add('waiting', leg, leg.scheduledDeparture, -1);
    leg.waiting = 0;
  }

  private stopOverdue(leg: Leg): void {
    if (leg.overdue) this.congestion.add('overdue', leg, leg.scheduledArrival, -1);
    leg.overdue = 0;
  }

  private setAlarms(leg: Leg): void {
    this.setAlarm(leg, leg.scheduledDeparture);
    if (leg.scheduledArrival + LATE_MINUTES > leg.scheduledDeparture) {
      this.setAlarm(leg, leg.scheduledArrival + LATE_MINUTES);
    }
  }

  private setAlarm(leg: Leg, minute: number): void {
    if (minute < this.now || minute > leg.scheduledDeparture + DAY) return;
    const legs = this.alarms.get(minute);
    if (legs) legs.push(leg);
    else this.alarms.set(minute, [leg]);
  }

  private advance(to: number): void {
    while (this.now < to) {
      const from = this.now;
      this.now = this.alarms.size > 0 ? from + 1 : to;
      this.tallies.move(from, this.now);
      const legs = this.alarms.get(from);
      if (legs) for (const leg of legs) this.ring(leg, from);
      this.alarms.delete(from);
      if (Math.floor(from / HOUR) !== Math.floor(this.now / HOUR)) this.sweep(from);
    }
  }

  private ring(leg: Leg, minute: number): void {
    if (minute === leg.scheduledDeparture) {
      if (leg.stage !== Stage.atGate) return;
      leg.waiting = 1;
      this.congestion.add('waiting', leg, leg.scheduledDeparture);
      return;
    }
    if (leg.stage <= Stage.enRoute) {
      leg.overdue = 1;
      this.congestion.add('overdue', leg, leg.scheduledArrival);
    }
    const late = leg.overdue || leg.late;
    if (late === UNKNOWN) return;
    this.congestion.add('late', leg, late);
    this.history.judged(leg, late);
  }

  private sweep(from: number): void {
    const { now } = this;
    const lead = toMinutes(this.lead);
    for (const leg of this.open.values()) {
      if (leg.scheduledDeparture < now - GIVE_UP_MINUTES) this.stopWaiting(leg);
      if (leg.scheduledArrival < now - GIVE_UP_MINUTES) this.stopOverdue(leg);
    }
    let expired = 0;
    for (const leg of this.legs) {
      if (leg.scoredAt >= now - lead - KEEP_LEG_MINUTES) break;
      expired++;
      if (leg.stage <= Stage.enRoute) this.open.delete(leg.id);
      leg.stage = Stage.forgotten;
      this.aircraft.forget(leg);
    }
    this.legs.splice(0, expired);
    for (const [id, time] of this.early) if (time < now - DAY) this.early.delete(id);
    if (Math.floor(from / DAY) === Math.floor(now / DAY)) return;
    for (const kind of KINDS) this.tallies.clear(kind, this.codes[kind].expire(now - lead - KEEP_CODE_MINUTES));
  }
}
