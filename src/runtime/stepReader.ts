import { Translator } from '../avro/translator.js';
import type { Fetched, Log, Position } from '../log/contract.js';
import { Cursor } from '../log/cursor.js';
import type { Readable } from '../log/cursor.js';
import { Failure } from '../system/errors.js';
import { later, placeOf } from './cuts.js';
import type { Finish } from './finish.js';
import { Follower } from './follower.js';
import type { Handouts } from './handouts.js';
import type { Parcel } from './machine.js';
import { settle } from './settings.js';
import type { Settings } from './settings.js';
import { cuts } from './topics.js';
import type { Cut, Progress } from './topics.js';
import type { Topology } from './topology.js';

/** What a task reads for one cut. */
export interface RawStep {
  readonly cut: number;
  /** The log's time before and after. */
  readonly timeBefore: number | null;
  readonly time: number | null;
  readonly model: string | null;
  readonly parcels: readonly Parcel[];
  readonly read: readonly Position[];
}

/** A task this many fetches behind the first still finds a partition's records waiting. */
const FETCHES_KEPT = 2;

interface Place {
  readonly partition: number;
  readonly partitions: number;
  /** Shared by the tasks of a process. */
  readonly broadcasts: Handouts<Promise<Fetched>>;
}

/** Committed records stay as they are, so one fetch serves all tasks. One that found nothing, or failed, does not. */
function sharing(log: Log, { partitions, broadcasts }: Place): Readable {
  return {
    waitForGrowth: (positions, timeoutMs, signal) => log.waitForGrowth(positions, timeoutMs, signal),
    read(from) {
      const key = `${placeOf(from)}@${from.offset}`;
      return broadcasts.take(key, FETCHES_KEPT * partitions, () => {
        const fetching = log.read(from);
        const forget = (): void => broadcasts.forget(key);
        fetching.then(({ next }) => next > from.offset || forget(), forget);
        return fetching;
      });
    },
  };
}

/** Reads a task's inputs cut by cut, from where a progress record left them. */
export class StepReader {
  private readonly cuts: Follower<Cut>;
  private readonly cursors: Cursor[] = [];
  private readonly upstream: Follower<Progress>[] = [];
  private readonly translators: Record<string, Translator> = {};
  time: number | null;

  constructor(
    private readonly log: Log,
    topology: Topology,
    task: Place,
    private readonly settings: Settings,
    private readonly start: Progress | undefined,
  ) {
    const offsets = new Map(start?.read.map((position) => [placeOf(position), position.offset]));
    const offsetOf = (topic: string, partition: number): number => offsets.get(placeOf({ topic, partition })) ?? 0;
    const all = Array.from({ length: task.partitions }, (_, partition) => partition);
    for (const { name, codec, isBroadcast } of Object.values(topology.reads)) {
      this.translators[name] = new Translator(log, codec);
      const source = isBroadcast ? sharing(log, task) : log;
      for (const partition of topology.tasks === 'one' || isBroadcast ? all : [task.partition]) {
        this.cursors.push(new Cursor(source, name, partition, offsetOf(name, partition)));
      }
    }
    const progress = topology.after?.progress;
    if (progress) this.upstream = all.map((p) => new Follower(log, progress, p, offsetOf(progress.name, p)));
    this.cuts = new Follower(log, cuts, 0, start ? start.cut + 1 : 0);
    this.time = start?.time ?? null;
  }

  get positions(): Position[] {
    return this.cursors.map((cursor) => cursor.position);
  }

  /** The records that were read before the start, from the first that is still needed. */
  async *held(signal: AbortSignal): AsyncGenerator<Parcel> {
    const held = new Map(this.start?.held.map((position) => [placeOf(position), position.offset]));
    for (const cursor of this.cursors) {
      const from = held.get(placeOf(cursor)) ?? cursor.offset;
      yield* this.parcels(new Cursor(this.log, cursor.topic, cursor.partition, from), cursor.offset, signal);
    }
  }

  /** Steps as they come, until the finish. The signal ends it with an abort. */
  async *steps(finish: Finish, signal: AbortSignal): AsyncGenerator<RawStep> {
    const wake = AbortSignal.any([signal, finish.isSet]);
    while (this.cuts.position.offset < finish.end) {
      signal.throwIfAborted();
      const found = await this.cuts.poll();
      if (found) yield await this.read(found.record, found.offset, signal);
      else if (this.cuts.position.offset < finish.end) await this.cuts.wait(finish.isSet.aborted ? signal : wake);
    }
  }

  private async read(cut: Cut, offset: number, signal: AbortSignal): Promise<RawStep> {
    const upstream = await Promise.all(this.upstream.map((follower) => follower.take(signal)));
    for (const progress of upstream) {
      if (progress.cut !== offset) throw new Failure(`The progress topics do not match at cut ${offset}.`);
      settle(this.settings, progress.settings);
    }
    const ends = new Map([...cut.ends, ...upstream.flatMap(({ wrote }) => wrote)].map((end) => [placeOf(end), end]));
    const parcels = await Promise.all(
      this.cursors.map(async (cursor) => {
        const own: Parcel[] = [];
        for await (const parcel of this.parcels(cursor, ends.get(placeOf(cursor))?.offset ?? 0, signal))
          own.push(parcel);
        return own;
      }),
    );
    const timeBefore = this.time;
    this.time = later(this.time, cut.time);
    const read = [...this.positions, ...this.upstream.map((follower) => follower.position)];
    return { cut: offset, timeBefore, time: this.time, model: cut.model, parcels: parcels.flat(), read };
  }

  private async *parcels(cursor: Cursor, end: number, signal: AbortSignal): AsyncGenerator<Parcel> {
    const { topic, partition } = cursor;
    for await (const { records, offsets } of cursor.until(end, signal)) {
      yield { topic, partition, offsets, ...(await this.translators[topic].translate(records, signal)) };
    }
  }
}
