import type { Log } from '../log/contract.js';
import { Cursor } from '../log/cursor.js';
import { lastRecord } from '../avro/readTopic.js';
import { INPUT_TOPICS } from '../records/topics.js';
import { Cutter } from './cuts.js';
import { cuts } from './topics.js';
import type { Topology } from './topology.js';

/** Where on the `cuts` topic a stream stops. Until it is set, nowhere. */
export class Finish {
  end = Infinity;
  private readonly setting = new AbortController();
  readonly isSet: AbortSignal = this.setting.signal;

  set(end: number): void {
    this.end = end;
    this.setting.abort();
  }
}

/** Waits until cuts cover all input that is in the log now, with no flight left waiting, and gives their end. */
export async function endOfInput(log: Log, signal: AbortSignal): Promise<number> {
  const inputs = await Promise.all(INPUT_TOPICS.map(async ({ name }) => ({ topic: name, ends: await log.ends(name) })));
  const hasUncut = async (cutter: Cutter): Promise<boolean> => {
    for (const { topic, ends } of inputs) {
      for (const [partition, end] of ends.entries()) {
        // Offsets alone do not tell: the last ones may be transaction markers.
        const uncut = new Cursor(log, topic, partition, cutter.endOf({ topic, partition })).until(end, signal);
        if (!(await uncut.next()).done) return true;
      }
    }
    return false;
  };
  for (;;) {
    const [offset] = await log.ends(cuts.name);
    const cutter = await Cutter.open(log);
    if (!cutter.hasWaitingFlights && !(await hasUncut(cutter))) return (await log.ends(cuts.name))[0];
    await log.waitForGrowth([{ topic: cuts.name, partition: 0, offset }], 1000, signal);
    signal.throwIfAborted();
  }
}

/** The end of the cuts that every task of a topology has done. */
export async function endOfProgress(log: Log, { progress }: Topology): Promise<number> {
  const lasts = await Promise.all((await log.ends(progress.name)).map((_, p) => lastRecord(log, progress, p)));
  return Math.min(...lasts.map((last) => (last ? last.cut + 1 : 0)));
}
