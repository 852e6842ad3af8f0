import { Outbox, type Binding } from '../avro/topic.js';
import { departures, flights, outcomes, weather } from '../records/topics.js';
import type { Observation } from '../records/types.js';
import type { Slice } from '../runtime/cuts.js';
import { DAY, HOUR } from '../time/duration.js';
import { FlightDays } from './flightDays.js';
import type { Leg } from './leg.js';
import { KeyLookup, type LoggedKeys } from './logged.js';
import { spanOf, type SortedInput } from './sortInput.js';
import { weatherOn } from './sortWeather.js';
import { daysOf } from './spill.js';

const FLIGHTS_A_STEP = 5000;
const EVENTS_A_STEP = 30_000;

/** How far a replay has come: flights due before one time are sent, and other events before another. */
export interface Reached {
  readonly flights: number;
  readonly others: number;
}

export interface StepsTask {
  readonly input: SortedInput;
  readonly logged: LoggedKeys;
  readonly bindings: Readonly<Record<string, Binding>>;
  readonly from: Reached;
  readonly departures: boolean;
  /** A paced replay has a step for each `tick` of event time, and sends flights `lead` early. */
  readonly pace?: { readonly tick: number; readonly lead: number };
}

export interface Step extends Slice {
  readonly reached: Reached;
  /** How many flights of the input it covers, sent or not. */
  readonly flights: number;
}

/** The events of one stretch of time. */
class Bin {
  readonly flights: Leg[] = [];
  readonly departures: Leg[] = [];
  readonly outcomes: Leg[] = [];
  readonly weather: Observation[] = [];
  /** With those that the log holds already, so that steps end where the input alone says. */
  flightCount = 0;
  eventCount = 0;
}

/** Takes events a day at a time, and hands them back in bins, in order of time. */
class Timetable {
  private readonly bins = new Map<number, Bin>();
  private readonly inLog: Record<string, KeyLookup>;

  constructor(
    private readonly task: StepsTask,
    private readonly width: number,
    private readonly lead: number,
  ) {
    this.inLog = Object.fromEntries(Object.entries(task.logged).map(([topic, keys]) => [topic, new KeyLookup(keys)]));
  }

  addFlights(legs: readonly Leg[]): void {
    const { from } = this.task;
    const [flown, left, ended] = [flights, departures, outcomes].map(({ name }) => this.inLog[name]);
    for (const leg of legs) {
      const { id, idDay } = leg;
      if (leg.scheduled >= from.flights) {
        const bin = this.countAt(leg.scheduled - this.lead);
        bin.flightCount++;
        if (!flown.has(idDay, id)) bin.flights.push(leg);
      }
      if (this.task.departures && leg.left >= from.others) {
        const bin = this.countAt(leg.left);
        if (!left.has(idDay, id)) bin.departures.push(leg);
      }
      if (leg.ended >= from.others) {
        const bin = this.countAt(leg.ended);
        if (!ended.has(idDay, id)) bin.outcomes.push(leg);
      }
    }
  }

  addWeather(day: number, observations: readonly Observation[]): void {
    const inLog = this.inLog[weather.name];
    for (const observation of observations) {
      if (observation.Time < this.task.from.others) continue;
      const bin = this.countAt(observation.Time);
      if (!inLog.hasDay(day) || !inLog.has(day, weather.keyOf(observation))) bin.weather.push(observation);
    }
  }

  /** Takes out the bins that end by `time`, each with its end. */
  *takeUntil(time: number): Generator<[Bin, number]> {
    for (const [index, bin] of [...this.bins].sort(([a], [b]) => a - b)) {
      const end = (index + 1) * this.width;
      if (end > time) return;
      this.bins.delete(index);
      yield [bin, end];
    }
  }

  private countAt(time: number): Bin {
    const index = Math.floor(time / this.width);
    let bin = this.bins.get(index);
    if (!bin) this.bins.set(index, (bin = new Bin()));
    bin.eventCount++;
    return bin;
  }
}

function* binsInOrder(task: StepsTask): Generator<[Bin, number]> {
  const { input, from, pace } = task;
  const timetable = new Timetable(task, pace?.tick ?? HOUR, pace?.lead ?? 0);
  const flightDays = new FlightDays(input.flights);
  const { mostEarly, mostLate } = spanOf(input);
  for (const day of daysOf([...input.flights.map(({ legs }) => legs), input.weather.observations])) {
    if ((day + 1) * DAY + mostLate < from.others) continue;
    yield* timetable.takeUntil(day * DAY - Math.max(mostEarly, pace?.lead ?? 0));
    timetable.addFlights(flightDays.read(day));
    timetable.addWeather(day, weatherOn(input.weather, day));
  }
  yield* timetable.takeUntil(Infinity);
}

/** The input's events in order of time, encoded for the log. */
export function* steps(task: StepsTask): Generator<Step> {
  const { bindings, from, pace } = task;
  const out = {
    flights: new Outbox(flights, bindings[flights.name]),
    departures: new Outbox(departures, bindings[departures.name]),
    outcomes: new Outbox(outcomes, bindings[outcomes.name]),
    weather: new Outbox(weather, bindings[weather.name]),
  };
  const { last } = spanOf(task.input);
  let [flightCount, eventCount, until] = [0, 0, 0];

  function encode(bin: Bin): void {
    for (const leg of bin.flights) out.flights.add(leg.flight());
    for (const leg of bin.departures) out.departures.add(leg.departure());
    for (const leg of bin.outcomes) out.outcomes.add(leg.outcome());
    for (const observation of bin.weather) out.weather.add(observation);
  }

  function close(): Step {
    const due = until + (pace?.lead ?? 0);
    const step = {
      // Time waits at the last flight, so that the next month's flights can follow this one's last landings.
      time: last === -Infinity ? null : Math.min(due, last + 1),
      appends: Object.values(out).flatMap((outbox) => outbox.take()),
      reached: { flights: Math.max(from.flights, due), others: Math.max(from.others, until) },
      flights: flightCount,
    };
    flightCount = eventCount = 0;
    return step;
  }

  for (const [bin, end] of binsInOrder(task)) {
    encode(bin);
    until = end;
    flightCount += bin.flightCount;
    eventCount += bin.eventCount;
    if (pace || flightCount >= FLIGHTS_A_STEP || eventCount >= EVENTS_A_STEP) yield close();
  }
  if (eventCount > 0) yield close();
}
