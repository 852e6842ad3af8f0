import type { Binding } from '../avro/topic.js';
import { partitionOf } from '../log/partitioner.js';
import { departures, flights, outcomes, weather } from '../records/topics.js';
import type { Observation } from '../records/types.js';
import { ENDED_AFTER, ID_DAY, LEFT_AFTER, ORIGIN } from './leg.js';
import { LegRecords } from './legRecords.js';
import type { Legs } from './legs.js';
import { KeyLookup, type LoggedKeys } from './logged.js';

/** How far a replay has come: flights due before one time are sent, and other events before another. */
export interface Reached {
  readonly flights: number;
  readonly others: number;
}

export interface Plan {
  readonly logged: LoggedKeys;
  readonly bindings: Readonly<Record<string, Binding>>;
  readonly from: Reached;
  readonly departures: boolean;
  /** The event time that a bin covers. */
  readonly tick: number;
  /** How long before it is due a flight is sent. */
  readonly lead: number;
}

export const LEG_TOPICS = [flights.name, departures.name, outcomes.name] as const;

/** The events of one stretch of time. */
export class Bin {
  /** For each of `LEG_TOPICS`, by partition. */
  readonly records: readonly (readonly LegRecords[])[];
  readonly weather: Observation[] = [];
  /** With those that the log holds already, so that steps end where the input alone says. */
  flightCount = 0;
  eventCount = 0;
  end = 0;

  constructor(bindings: Plan['bindings']) {
    this.records = LEG_TOPICS.map((topic) =>
      Array.from({ length: bindings[topic].partitions }, () => new LegRecords(bindings[topic].schemaId)),
    );
  }
}

/** Takes events a day at a time, and hands them back in bins, in order of time. */
export class Timetable {
  private readonly bins = new Map<number, Bin>();
  private readonly spare: Bin[] = [];
  private readonly inLog: Record<string, KeyLookup>;

  constructor(private readonly plan: Plan) {
    this.inLog = Object.fromEntries(Object.entries(plan.logged).map(([topic, keys]) => [topic, new KeyLookup(keys)]));
  }

  addLegs(legs: Legs, day: number): void {
    const { from, lead, bindings, departures: withDepartures } = this.plan;
    const lookups = LEG_TOPICS.map((topic) => this.inLog[topic]);
    const mayBeInLog = lookups.some((lookup) => lookup.hasDayNear(day));
    const isNew = (topic: number, leg: number): boolean =>
      !mayBeInLog || !lookups[topic].has(legs.field(leg, ID_DAY), legs.id(leg));
    // The three topics have the same number of partitions.
    const partitionCount = bindings[flights.name].partitions;
    const partitions = new Int32Array(legs.words.texts.length).fill(-1);
    for (let leg = 0; leg < legs.count; leg++) {
      if (legs.idLengths[leg] === 0) continue;
      const origin = legs.field(leg, ORIGIN);
      if (partitions[origin] < 0) partitions[origin] = partitionOf(legs.words.texts[origin] ?? '', partitionCount);
      const partition = partitions[origin];
      const due = legs.scheduled(leg);
      if (due >= from.flights) {
        const bin = this.countAt(due - lead);
        bin.flightCount++;
        if (isNew(0, leg)) bin.records[0][partition].addFlight(legs, leg);
      }
      const left = legs.timeOf(leg, LEFT_AFTER);
      if (withDepartures && left >= from.others) {
        const bin = this.countAt(left);
        if (isNew(1, leg)) bin.records[1][partition].addDeparture(legs, leg);
      }
      const ended = legs.timeOf(leg, ENDED_AFTER);
      if (ended >= from.others) {
        const bin = this.countAt(ended);
        if (isNew(2, leg)) bin.records[2][partition].addOutcome(legs, leg);
      }
    }
  }

  addWeather(observations: readonly Observation[], day: number): void {
    const inLog = this.inLog[weather.name];
    for (const observation of observations) {
      if (observation.Time < this.plan.from.others) continue;
      const bin = this.countAt(observation.Time);
      if (!inLog.hasDay(day) || !inLog.has(day, weather.keyOf(observation))) bin.weather.push(observation);
    }
  }

  /** Takes out the bins that end by `time`. */
  takeUntil(time: number): Bin[] {
    const due = [...this.bins].filter(([, bin]) => bin.end <= time).sort(([a], [b]) => a - b);
    for (const [index] of due) this.bins.delete(index);
    return due.map(([, bin]) => bin);
  }

  /** Takes back a bin whose records were taken, to fill its buffers again. */
  recycle(bin: Bin): void {
    bin.flightCount = bin.eventCount = 0;
    this.spare.push(bin);
  }

  private countAt(time: number): Bin {
    const index = Math.floor(time / this.plan.tick) | 0;
    let bin = this.bins.get(index);
    if (!bin) {
      this.bins.set(index, (bin = this.spare.pop() ?? new Bin(this.plan.bindings)));
      bin.end = (index + 1) * this.plan.tick;
    }
    bin.eventCount++;
    return bin;
  }
}
