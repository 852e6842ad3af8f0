import { Outbox } from '../avro/topic.js';
import type { Append } from '../log/contract.js';
import type { Records } from '../log/records.js';
import { weather } from '../records/topics.js';
import type { Slice } from '../runtime/cuts.js';
import { DAY } from '../time/duration.js';
import { FlightDays } from './flightDays.js';
import { spanOf, type SortedInput } from './sortInput.js';
import { weatherOn } from './sortWeather.js';
import { daysOf } from './spill.js';
import { LEG_TOPICS, Timetable, type Bin, type Plan, type Reached } from './timetable.js';

const FLIGHTS_A_STEP = 5000;
const EVENTS_A_STEP = 30_000;
/** Bounds the memory that thin input, a few flights an hour, takes. */
const MOST_BINS = 1000;

export interface StepsTask extends Plan {
  readonly input: SortedInput;
  /** A paced replay has a step for each tick. */
  readonly paced: boolean;
}

export interface Step extends Slice {
  readonly reached: Reached;
  /** How many flights of the input it covers, sent or not. */
  readonly flights: number;
}

function* binsInOrder({ input, from, lead }: StepsTask, timetable: Timetable): Generator<Bin> {
  const flightDays = new FlightDays(input.flights);
  const { mostEarly, mostLate } = spanOf(input);
  for (const day of daysOf([...input.flights.map(({ legs }) => legs), input.weather.observations])) {
    if ((day + 1) * DAY + mostLate < from.others) continue;
    yield* timetable.takeUntil(day * DAY - Math.max(mostEarly, lead));
    for (const legs of flightDays.read(day)) timetable.addLegs(legs, day);
    timetable.addWeather(weatherOn(input.weather, day), day);
  }
  yield* timetable.takeUntil(Infinity);
}

/** In a buffer of its own, which can be handed to another thread. */
function join(parts: readonly Records[]): Records {
  const bytes = Buffer.allocUnsafeSlow(parts.reduce((sum, part) => sum + part.bytes.length, 0));
  parts.reduce((at, part) => at + part.bytes.copy(bytes, at), 0);
  return { count: parts.reduce((sum, part) => sum + part.count, 0), bytes };
}

function legAppends(bins: readonly Bin[]): Append[] {
  return LEG_TOPICS.flatMap((topic, t) =>
    bins[0].records[t].map((_, partition) => ({
      topic,
      partition,
      records: join(bins.map((bin) => bin.records[t][partition].take())),
    })),
  ).filter(({ records }) => records.count > 0);
}

/** The input's events in order of time, encoded for the log. */
export function* steps(task: StepsTask): Generator<Step> {
  const { from, lead } = task;
  const timetable = new Timetable(task);
  const observations = new Outbox(weather, task.bindings[weather.name]);
  const { last } = spanOf(task.input);
  const bins: Bin[] = [];
  let [flights, events] = [0, 0];

  function close(): Step {
    const { end } = bins[bins.length - 1];
    const step = {
      // Time waits at the last flight, so that the next month's flights can follow this one's last landings.
      time: last === -Infinity ? null : Math.min(end + lead, last + 1),
      appends: [...legAppends(bins), ...observations.take()],
      reached: { flights: Math.max(from.flights, end + lead), others: Math.max(from.others, end) },
      flights,
    };
    for (const bin of bins.splice(0)) timetable.recycle(bin);
    flights = events = 0;
    return step;
  }

  for (const bin of binsInOrder(task, timetable)) {
    bins.push(bin);
    for (const observation of bin.weather.splice(0)) observations.add(observation);
    flights += bin.flightCount;
    events += bin.eventCount;
    if (task.paced || flights >= FLIGHTS_A_STEP || events >= EVENTS_A_STEP || bins.length === MOST_BINS) yield close();
  }
  if (bins.length > 0) yield close();
}
