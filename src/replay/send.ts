import { bind, openOutbox } from '../avro/topic.js';
import type { Append, Log, Writer } from '../log/contract.js';
import { INPUT_TOPICS } from '../records/topics.js';
import type { Cutter } from '../runtime/cuts.js';
import type { Meter } from '../system/work.js';
import { DAY, HOUR } from '../time/duration.js';
import { replayProgress, type Bookmark } from './bookmark.js';
import type { Lane } from './lane.js';
import type { LoggedKeys } from './logged.js';
import type { ReplayOptions } from './options.js';
import { Pace } from './pace.js';
import { spanOf, type SortedInput } from './sortInput.js';
import { daysOf } from './spill.js';
import type { Step } from './steps.js';

const STEPS_A_COMMIT = 4;
const PACED_STEPS_AHEAD = 64;

/** The log, as a replay writes to it. */
export interface Target {
  readonly log: Log;
  readonly writer: Writer;
  readonly cutter: Cutter;
}

export interface Sending {
  readonly input: SortedInput;
  readonly logged: LoggedKeys;
  readonly bookmark: Bookmark;
  readonly options: ReplayOptions;
  readonly lane: Lane;
  readonly meter: Meter;
  readonly signal?: AbortSignal;
}

/** A buffer that has come from another thread is a plain array of bytes. */
function withBuffer({ topic, partition, records: { count, bytes } }: Append): Append {
  return { topic, partition, records: { count, bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) } };
}

function paceOf({ input, options: { speed, lead = 0 } }: Sending): Pace | undefined {
  if (speed === undefined) return undefined;
  const { first, last, mostLate } = spanOf(input);
  if (first <= last) return new Pace(speed, first - lead, last + mostLate);
  const days = daysOf([input.weather.observations]);
  return new Pace(speed, days[0] * DAY, Infinity);
}

/** The lane makes the next steps while the caller commits these. */
async function* batchesFrom(lane: Lane, size: number): AsyncGenerator<Step[]> {
  let steps = await lane.run('nextSteps', size);
  while (steps.length > 0) {
    const coming = lane.run('nextSteps', size);
    coming.catch(() => undefined);
    yield steps;
    steps = await coming;
  }
}

/** Commits the input's events from the bookmark on, each commit with the bookmark that covers it. */
export async function sendEvents({ log, writer, cutter }: Target, sending: Sending): Promise<void> {
  const { input, logged, options, lane, meter, signal } = sending;
  let { bookmark } = sending;
  const bookmarks = await openOutbox(log, replayProgress);
  const pace = paceOf(sending);

  async function commit(steps: readonly Step[]): Promise<void> {
    signal?.throwIfAborted();
    const { reached } = steps[steps.length - 1];
    const flights = steps.reduce((sum, step) => sum + step.flights, 0);
    const flightsDone = bookmark.flightsDone + flights;
    bookmark = { ...bookmark, flightsUntil: reached.flights, othersUntil: reached.others, flightsDone };
    const slices = steps
      .filter(({ time, appends }) => appends.length > 0 || (time ?? -Infinity) > (cutter.time ?? -Infinity))
      .map(({ time, appends }) => ({ time, appends: appends.map(withBuffer) }));
    if (slices.length > 0) await writer.commit(cutter.commitOf(slices, bookmarks.pack([bookmark])));
    meter.advance(flights);
  }

  await lane.run('startSteps', {
    input,
    logged,
    bindings: Object.fromEntries(
      await Promise.all(INPUT_TOPICS.map(async (topic) => [topic.name, await bind(log, topic)])),
    ),
    from: { flights: bookmark.flightsUntil, others: bookmark.othersUntil },
    departures: options.departures ?? true,
    paced: pace !== undefined,
    tick: pace?.tick ?? HOUR,
    lead: pace ? (options.lead ?? 0) : 0,
  });
  for await (const steps of batchesFrom(lane, pace ? PACED_STEPS_AHEAD : STEPS_A_COMMIT)) {
    while (steps.length > 0) {
      await pace?.reach(steps[0].reached.others, signal);
      // A replay that has fallen behind its pace catches up in larger commits.
      const notDue = pace ? steps.findIndex((step) => pace.waitFor(step.reached.others) > 0) : -1;
      await commit(steps.splice(0, notDue < 0 ? steps.length : Math.max(1, notDue)));
    }
  }
  await writer.commit({ appends: bookmarks.pack([{ ...bookmark, finished: true }]) });
}
