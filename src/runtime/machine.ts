import { Subject } from 'rxjs';
import { decodeEach } from '../avro/decode.js';
import { Outbox } from '../avro/topic.js';
import type { Binding } from '../avro/topic.js';
import type { Translated } from '../avro/translator.js';
import type { Append } from '../log/contract.js';
import { unpackRecords } from '../log/records.js';
import type { DeadLetter } from '../records/types.js';
import { Handouts } from './handouts.js';
import { emptyTally } from './observer.js';
import type { Tally } from './observer.js';
import type { StateSource, Step, Takeover, TaskState, Topology } from './topology.js';

/** Some records of one input partition. */
export interface Parcel extends Translated {
  readonly topic: string;
  readonly partition: number;
  readonly offsets: Float64Array;
}

export interface MachineSetup extends StateSource {
  readonly partition: number;
  readonly output: Binding;
}

export interface Feed {
  readonly from: number;
  readonly until: number;
  readonly parcels: readonly Parcel[];
  readonly takeovers: readonly Takeover[];
  /**
   * `new`: a step to commit. `redo`: one that is committed, and only rebuilds state.
   * `prime`: records that were read before a restart, of which those that are still needed go in again.
   */
  readonly purpose: 'new' | 'redo' | 'prime';
  readonly token: string;
}

export interface Yield {
  readonly appends: readonly Append[];
  readonly deadLetters: readonly DeadLetter[];
  readonly tally: Tally;
  /** For each parcel, the latest event time in it. */
  readonly latest: readonly number[];
}

export type Checkpoint = ReturnType<NonNullable<TaskState['checkpoint']>>;

export interface DecodedParcel {
  readonly records: readonly unknown[];
  readonly refused: readonly { readonly index: number; readonly reason: string }[];
}

/** A task this many steps behind the first still finds a broadcast topic's records decoded. */
const STEPS_KEPT = 4;

/** One task's flow, from bytes to bytes. It knows no log, so it can run in any thread, and in a test. */
export class Machine {
  private readonly steps = new Subject<Step<Record<string, unknown>>>();
  private readonly outbox: Outbox<unknown>;
  private result: { readonly output: readonly unknown[] } | { readonly error: unknown } = { output: [] };

  private constructor(
    private readonly topology: Topology,
    private readonly setup: MachineSetup,
    private readonly state: TaskState,
    private readonly broadcasts: Handouts<DecodedParcel>,
  ) {
    this.outbox = new Outbox(topology.writes, setup.output);
    topology.flow(this.steps, { state, options: setup.options }).subscribe({
      next: (output) => (this.result = { output }),
      error: (error: unknown) => (this.result = { error }),
    });
  }

  /** Machines that read the same log can share `broadcasts`. */
  static async open(
    topology: Topology,
    setup: MachineSetup,
    broadcasts = new Handouts<DecodedParcel>(),
  ): Promise<Machine> {
    return new Machine(topology, setup, await topology.state(setup), broadcasts);
  }

  async feed(feed: Feed): Promise<Yield> {
    const { from, until, takeovers, purpose } = feed;
    const tally = emptyTally();
    const deadLetters: DeadLetter[] = [];
    const inputs = Object.fromEntries(Object.keys(this.topology.reads).map((topic) => [topic, [] as unknown[]]));
    const latest = feed.parcels.map((parcel) => this.unpack(parcel, feed, inputs[parcel.topic], tally, deadLetters));

    this.steps.next({ ...inputs, from, until, takeovers, tally } as Step<Record<string, unknown>>);
    if ('error' in this.result) throw this.result.error;
    const output = purpose === 'new' ? this.result.output : [];
    this.result = { output: [] };
    tally.written = output.length;
    tally.stateEntries = this.state.size;
    const appends = this.outbox.pack(output, this.topology.tasks === 'one' ? undefined : this.setup.partition);
    await this.state.save?.(feed.token, false);
    return { appends, deadLetters, tally, latest };
  }

  checkpoint(): Checkpoint | undefined {
    return this.state.checkpoint?.();
  }

  /** With a token, the local store is saved under it. */
  async close(token: string | undefined): Promise<void> {
    if (token !== undefined) await this.state.save?.(token, true);
    await this.state.close?.();
  }

  private unpack(parcel: Parcel, feed: Feed, records: unknown[], tally: Tally, deadLetters: DeadLetter[]): number {
    const { topic, partition, offsets } = parcel;
    const input = this.topology.reads[topic];
    const { lead } = this.setup.options;
    const isStored = input.storedFor !== undefined && this.state.isIntact;
    const primeFrom = isStored ? Infinity : feed.from - (input.storedFor ?? 0);
    const neededFrom = feed.purpose === 'prime' ? primeFrom : -Infinity;
    // Every task reads a broadcast topic, and the first speaks for all.
    const reports = !input.isBroadcast || this.setup.partition === 0;
    const count = (counts: Record<string, number>, more: number): void => {
      if (reports) counts[topic] = (counts[topic] ?? 0) + more;
    };

    const decoded = this.decode(parcel);
    let latest = -Infinity;
    let late = 0;
    for (const record of decoded.records) {
      const time = input.timeOf(record, lead);
      if (time > latest) latest = time;
      if (time < feed.from) late++;
      if (time >= neededFrom) records.push(record);
    }
    let raw: ReturnType<typeof unpackRecords> | undefined;
    for (const { index, reason: Reason } of reports ? decoded.refused : []) {
      const { key, value } = (raw ??= unpackRecords(parcel.records))[index];
      const place = { Source: topic, Line: null, Partition: partition, Offset: offsets[index] };
      deadLetters.push({ ...place, Reason, Text: key && key.toString(), Value: value && Buffer.from(value) });
      count(tally.dead, 1);
    }
    count(tally.read, parcel.records.count);
    count(tally.late, late);
    return latest;
  }

  private decode(parcel: Parcel): DecodedParcel {
    const { topic, partition, offsets } = parcel;
    const { codec, isBroadcast } = this.topology.reads[topic];
    const decode = (): DecodedParcel => {
      const records: unknown[] = [];
      const refused: DecodedParcel['refused'][number][] = [];
      decodeEach(
        codec,
        parcel,
        (record) => records.push(record),
        (index, reason) => refused.push({ index, reason }),
      );
      return { records, refused };
    };
    if (!isBroadcast) return decode();
    const key = [topic, partition, offsets[0], offsets.at(-1), offsets.length].join();
    return this.broadcasts.take(key, STEPS_KEPT * this.setup.output.partitions, decode);
  }
}
