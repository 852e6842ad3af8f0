import { setTimeout as sleep } from 'node:timers/promises';
import { RecordCursor } from '../avro/readTopic.js';
import type { Log } from '../log/contract.js';
import { flights, INPUT_TOPICS } from '../records/topics.js';
import type { EventTopic } from '../records/topics.js';
import { Cutter } from './cuts.js';
import { Follower } from './follower.js';
import { cuts } from './topics.js';

/** Bounds the memory of a step. */
const MOST_RECORDS_A_CUT = 50_000;
/** A cut costs every task a transaction. Cuts that come faster than this only queue behind each other. */
const LEAST_MS_BETWEEN_CUTS = 100;

export interface ClockOptions {
  readonly lead: number;
  /** How far records may be out of order, in event time. */
  readonly grace: number;
  /** How long a topic must be silent to be passed over, in wall time. */
  readonly idle: number;
  /** Fires when no more input is to be waited for. */
  readonly inputEnded: AbortSignal;
}

/** One input partition. Times are on the scale of cuts: scheduled departures, and other events `lead` later. */
interface Lane {
  readonly topic: EventTopic<unknown>;
  readonly cursor: RecordCursor<unknown>;
  end: number;
  latest: number;
  heardAt: number;
}

function hasBacklog({ cursor, end }: Lane): boolean {
  return cursor.bytes.offset < end;
}

/** How far event time can go: as far as every backlog, and every topic that is not silent, has come. */
function boundOf(lanes: readonly Lane[], { grace, idle, inputEnded }: ClockOptions): number {
  const topics = INPUT_TOPICS.map((topic) => lanes.filter((lane) => lane.topic === topic))
    .filter((own) => !inputEnded.aborted && own.some(({ heardAt }) => performance.now() - heardAt < idle))
    .map((own) => Math.max(...own.map(({ latest }) => latest)));
  return Math.min(...topics, ...lanes.filter(hasBacklog).map(({ latest }) => latest)) - grace;
}

/** Reads on where event time lags most, so that the lanes keep abreast. Gives the number of records. */
async function readAbreast(lanes: readonly Lane[], lead: number, signal: AbortSignal): Promise<number> {
  let count = 0;
  while (count < MOST_RECORDS_A_CUT) {
    const behind = lanes.filter(hasBacklog);
    if (behind.length === 0) break;
    const lane = behind.reduce((a, b) => (b.latest < a.latest ? b : a));
    const fetched = await lane.cursor.bytes.next(lane.end);
    if (!fetched) break;
    for (const record of (await lane.cursor.decode(fetched, signal)).records) {
      lane.latest = Math.max(lane.latest, lane.topic.timeOf(record, lead) + lead);
    }
    if (fetched.records.count > 0) lane.heardAt = performance.now();
    count += fetched.records.count;
  }
  return count;
}

/**
 * Writes cuts for records that came without them, until the signal. This is the only part of a stream that reads the
 * wall clock, and all that it decides goes into the log.
 */
export async function runClock(log: Log, options: ClockOptions, signal: AbortSignal): Promise<void> {
  const { lead, idle, inputEnded } = options;
  const writer = await log.writer('clock');
  try {
    const others = new Follower(log, cuts, 0, (await log.ends(cuts.name))[0]);
    const cutter = await Cutter.open(log);
    const partitions = await log.partitions(flights.name);
    const lanes = INPUT_TOPICS.flatMap((topic) =>
      Array.from({ length: partitions }, (_, partition): Lane => {
        const cursor = new RecordCursor(log, topic, partition);
        return { topic, cursor, end: 0, latest: -Infinity, heardAt: performance.now() };
      }),
    );
    const wake = AbortSignal.any([signal, inputEnded]);

    while (!signal.aborted) {
      let nextCutAt = 0;
      const startedAt = performance.now();
      // Ends come first: records that `replay` has written by then have their cuts, and are passed over unread.
      const ends = (await Promise.all(INPUT_TOPICS.map(({ name }) => log.ends(name)))).flat();
      for (const [end] = await log.ends(cuts.name); others.position.offset < end && !signal.aborted;) {
        const cut = await others.poll();
        if (cut) cutter.follow(cut.record);
        else if (others.position.offset < end) await others.wait(signal);
      }
      lanes.forEach((lane, i) => {
        lane.end = ends[i];
        lane.cursor.bytes.skipTo(cutter.endOf(lane.cursor.bytes));
      });

      const hasRecords = (await readAbreast(lanes, lead, signal)) > 0;
      const positions = lanes.map(({ cursor }) => cursor.bytes.position);
      const seen = Math.max(...lanes.map(({ topic, latest }) => (topic === flights ? latest : -Infinity)));
      const lastFlight = Math.max(seen, cutter.lastFlight ?? -Infinity);
      const now = inputEnded.aborted ? Infinity : Date.now() + lead;
      const time = Math.min(boundOf(lanes, options), lastFlight + 1, now);
      const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
      if (hasRecords || time > (cutter.time ?? -Infinity)) {
        cutter.follow({ time: finite(time), lastFlight: finite(lastFlight), ends: positions });
        await writer.commit({ appends: cutter.cut() });
        nextCutAt = startedAt + LEAST_MS_BETWEEN_CUTS;
      }
      if (!lanes.some(hasBacklog)) {
        if (nextCutAt > performance.now()) await sleep(nextCutAt - performance.now());
        await log.waitForGrowth(positions, Math.max(10, Math.min(1000, idle / 2)), inputEnded.aborted ? signal : wake);
      }
    }
  } finally {
    await writer.close();
  }
}
