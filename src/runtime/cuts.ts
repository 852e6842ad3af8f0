import { lastRecords } from '../avro/readTopic.js';
import { openOutbox } from '../avro/topic.js';
import type { Outbox } from '../avro/topic.js';
import type { Append, Commit, Log, Position } from '../log/contract.js';
import { cuts } from './topics.js';
import type { Cut } from './topics.js';

/** Input records that go into the log as one step, and the time that they bring it to. */
export interface Slice {
  readonly time: number | null;
  readonly appends: readonly Append[];
}

export function later(a: number | null, b: number | null): number | null {
  return a === null || b === null ? (a ?? b) : Math.max(a, b);
}

export function placeOf({ topic, partition }: Omit<Position, 'offset'>): string {
  return `${topic}/${partition}`;
}

/** Makes cuts. Each repeats what the ones before it said, so that the last few tell where the log stands. */
export class Cutter {
  /** No flight due before this time can be scored in order any more. Null in a log without flights. */
  time: number | null = null;
  lastFlight: number | null = null;
  private readonly ends = new Map<string, Position>();

  private constructor(private readonly outbox: Outbox<Cut>) {}

  /** Call it after the writer was opened. */
  static async open(log: Log): Promise<Cutter> {
    const cutter = new Cutter(await openOutbox(log, cuts));
    // Two writers' cuts can pass each other, so the very last may say less than one just before it.
    for (const cut of await lastRecords(log, cuts, 0, 64)) cutter.follow(cut);
    return cutter;
  }

  /** Takes in a cut, ours or another writer's. Neither time nor offsets ever go back. */
  follow({ time, ends = [], lastFlight }: Partial<Cut>): void {
    this.time = later(this.time, time ?? null);
    this.lastFlight = later(this.lastFlight, lastFlight ?? null);
    for (const end of ends) if (end.offset > this.endOf(end)) this.ends.set(placeOf(end), end);
  }

  get hasWaitingFlights(): boolean {
    return this.lastFlight !== null && (this.time === null || this.time <= this.lastFlight);
  }

  endOf(place: Omit<Position, 'offset'>): number {
    return this.ends.get(placeOf(place))?.offset ?? 0;
  }

  /** The appends for a cut at the present time and ends. */
  cut(model: string | null = null): Append[] {
    return this.outbox.pack([this.present(model)]);
  }

  /** One transaction: the slices, each closed by a cut, and records for topics that cuts do not measure. */
  commitOf(slices: readonly Slice[], others: readonly Append[] = []): Commit {
    return {
      appends: [...slices.flatMap((slice) => slice.appends), ...others],
      seal: (offsets) => {
        let next = 0;
        for (const { time, appends } of slices) {
          this.follow({
            time,
            ends: appends.map(({ topic, partition }) => ({ topic, partition, offset: offsets[next++] })),
          });
          this.outbox.add(this.present(null));
        }
        return this.outbox.take();
      },
    };
  }

  private present(model: string | null): Cut {
    return { time: this.time, ends: [...this.ends.values()], lastFlight: this.lastFlight, model };
  }
}
