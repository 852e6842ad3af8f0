import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { bind } from '../avro/topic.js';
import type { Fetched, Log, Position } from '../log/contract.js';
import { models } from '../records/topics.js';
import { Failure } from '../system/errors.js';
import { Committer } from './committer.js';
import type { StepResult } from './committer.js';
import type { Finish } from './finish.js';
import type { Handouts } from './handouts.js';
import { Holds } from './holds.js';
import { watchLag } from './lag.js';
import type { Checkpoint, Feed } from './machine.js';
import type { MachineHost, RemoteMachine } from './machineHost.js';
import { findModel, toParts } from './modelRecords.js';
import type { StreamObserver } from './observer.js';
import { awaitUpstream, findResumption } from './resume.js';
import type { Resumption } from './resume.js';
import type { Settings } from './settings.js';
import { StepReader } from './stepReader.js';
import type { RawStep } from './stepReader.js';
import type { Takeover, Topology } from './topology.js';

const CHECKPOINT_FLIGHTS = 250_000;
const CHECKPOINT_MS = 30_000;

/** The flow gets its next steps while it works on this one, so that it never waits for the log. */
const STEPS_AHEAD = 2;

export interface TaskContext {
  readonly log: Log;
  readonly topology: Topology;
  readonly host: MachineHost;
  readonly broadcasts: Handouts<Promise<Fetched>>;
  readonly finish: Finish;
  readonly asked: Partial<Settings>;
  readonly reasons: boolean;
  readonly stateFolder: string;
  readonly observer: StreamObserver;
  /** The model of `--model`, which enters with the first new step. */
  readonly fileModel?: Takeover;
  /** Work that lasts as long as the task, and needs its settings. It ends on the signal. */
  readonly companion?: (partition: number, settings: Settings, signal: AbortSignal) => Promise<void>;
}

/** Runs one task of a topology until the finish or the signal, and commits all that it has done by then. */
export async function runTask(context: TaskContext, partition: number, signal: AbortSignal): Promise<void> {
  const { log, topology, broadcasts } = context;
  broadcasts.takers++;
  try {
    if (!(await awaitUpstream(log, topology, context.finish, signal))) return;
    const writer = await log.writer(topology.tasks === 'one' ? topology.name : `${topology.name}-${partition}`);
    try {
      const resumption = await findResumption(log, topology, partition, context.asked);
      const committer = await Committer.open(log, writer, topology, partition, (steps, seconds) => {
        const { time } = steps[steps.length - 1].progress;
        const checkpoint = steps.findLast((step) => step.checkpoint.length > 0)?.checkpoint;
        context.observer.onCommit?.({
          topology: topology.name,
          partition,
          seconds,
          tallies: steps.flatMap(({ tally }) => tally ?? []),
          watermark: time === null ? null : time - resumption.settings.lead,
          checkpointBytes: checkpoint?.reduce((sum, { Content }) => sum + Content.length, 0),
        });
      });
      await (await Task.open(context, partition, resumption, committer)).run(signal);
    } finally {
      await writer.close();
    }
  } catch (error) {
    if (error !== signal.reason) throw error;
  } finally {
    broadcasts.takers--;
  }
}

class Task {
  private readonly holds: Holds;
  private readonly life = randomUUID();
  /** The last step that went to the committer. */
  private last: StepResult['progress'] | undefined;
  private checkpointAt: Position | undefined;
  private sinceCheckpoint = { steps: 0, flights: 0, startedAt: performance.now() };
  private fileModel: Takeover | undefined;

  private constructor(
    private readonly context: TaskContext,
    private readonly partition: number,
    private readonly resumption: Resumption,
    private readonly committer: Committer,
    private readonly reader: StepReader,
    private readonly machine: RemoteMachine,
  ) {
    this.holds = new Holds(context.topology);
    this.checkpointAt = resumption.committed?.held.find(({ topic }) => topic === models.name);
    this.fileModel = context.fileModel;
  }

  static async open(
    context: TaskContext,
    partition: number,
    resumption: Resumption,
    committer: Committer,
  ): Promise<Task> {
    const { log, topology, reasons, observer, broadcasts } = context;
    const { settings, start, checkpoint } = resumption;
    const output = await bind(log, topology.writes);
    const place = { partition, partitions: output.partitions, broadcasts };
    const reader = new StepReader(log, topology, place, settings, start);
    const options = { ...settings, reasons, verdicts: observer.wantsVerdicts ?? false };
    const folder = join(context.stateFolder, `${topology.name}-${partition}`);
    const machine = await context.host.open({ partition, output, options, folder, token: start?.token, checkpoint });
    return new Task(context, partition, resumption, committer, reader, machine);
  }

  async run(revoked: AbortSignal): Promise<void> {
    const { log, observer, topology, companion } = this.context;
    const name = { topology: topology.name, partition: this.partition };
    const ending = new AbortController();
    const signal = AbortSignal.any([revoked, this.committer.failed, ending.signal]);
    const failure = new AbortController();
    const fail = (error: unknown): void => {
      if (error !== signal.reason || !signal.aborted) failure.abort(error);
      ending.abort();
    };
    const beside = [
      companion?.(this.partition, this.resumption.settings, signal).catch(fail),
      observer.onLag && watchLag(log, this.reader, (lag) => observer.onLag?.({ ...name, ...lag }), signal),
    ];
    let token: string | undefined;
    try {
      await this.prime(signal);
      observer.onTaskStart?.(name);
      await this.pump(signal, fail);
      failure.signal.throwIfAborted();
      if (this.last && this.sinceCheckpoint.steps > 0) await this.commitCheckpoint(this.last);
      await this.committer.drain();
      token = (this.last ?? this.resumption.start)?.token;
    } catch (error) {
      throw failure.signal.aborted ? failure.signal.reason : error;
    } finally {
      ending.abort();
      await Promise.allSettled([...beside, this.committer.drain(), this.machine.close(token)]);
      observer.onTaskStop?.(name);
    }
  }

  /** Gives the flow the records again that it was holding. */
  private async prime(signal: AbortSignal): Promise<void> {
    const watermark = this.watermarkAt(this.resumption.start?.time ?? null);
    for await (const parcel of this.reader.held(signal)) {
      const feed = { from: watermark, until: watermark, parcels: [parcel], takeovers: [], token: '' };
      this.holds.add([parcel], (await this.machine.feed({ ...feed, purpose: 'prime' })).latest);
    }
  }

  /** Feeds steps to the flow and hands their results to the committer, in order. */
  private async pump(signal: AbortSignal, fail: (error: unknown) => void): Promise<void> {
    const underWay: Promise<void>[] = [];
    let previous = Promise.resolve();
    try {
      for await (const step of this.reader.steps(this.context.finish, signal)) {
        const feed = await this.feedFor(step);
        const checkpoints = feed.purpose === 'new' && this.isCheckpointDue(feed);
        const results = Promise.all([this.machine.feed(feed), checkpoints ? this.machine.checkpoint() : undefined]);
        previous = Promise.all([results, previous]).then(async ([[result, checkpoint]]) => {
          this.holds.add(step.parcels, result.latest);
          const progress = this.progressAt(step, feed);
          if (feed.purpose === 'new') await this.commit({ ...result, progress }, checkpoint);
        });
        underWay.push(previous.catch(fail));
        if (underWay.length > STEPS_AHEAD) await underWay.shift();
      }
    } catch (error) {
      fail(error);
    }
    await Promise.all(underWay);
  }

  private async feedFor({ cut, timeBefore, time, parcels, model }: RawStep): Promise<Feed> {
    const isNew = cut > (this.resumption.committed?.cut ?? -1);
    const takeovers: Takeover[] = [];
    if (isNew && this.fileModel) {
      takeovers.push(this.fileModel);
      this.fileModel = undefined;
    }
    if (model !== null && this.context.topology.checkpointsAs) {
      const stored = await findModel(this.context.log, model);
      if (!stored) throw new Failure(`The published model ${model} is gone from the topic models.`);
      takeovers.push({ name: model, document: Buffer.from(stored.content).toString(), isFromFile: false });
    }
    const [from, until] = [this.watermarkAt(timeBefore), this.watermarkAt(time)];
    return { from, until, parcels, takeovers, purpose: isNew ? 'new' : 'redo', token: `${this.life}/${cut}` };
  }

  private isCheckpointDue({ parcels, takeovers }: Feed): boolean {
    const { checkpointsAs, after } = this.context.topology;
    if (!checkpointsAs) return false;
    const since = this.sinceCheckpoint;
    since.steps++;
    for (const { topic, records } of parcels) if (topic === after?.writes.name) since.flights += records.count;
    // A model from a file is in no cut, so only a checkpoint records that it entered.
    const isDue =
      takeovers.length > 0 ||
      since.flights >= CHECKPOINT_FLIGHTS ||
      performance.now() - since.startedAt >= CHECKPOINT_MS;
    if (isDue) this.sinceCheckpoint = { steps: 0, flights: 0, startedAt: performance.now() };
    return isDue;
  }

  private progressAt({ cut, time, read }: RawStep, { until, token }: Feed): StepResult['progress'] {
    const settings = JSON.stringify(this.resumption.settings, [...this.context.topology.pins]);
    return { cut, time, settings, read, held: this.holds.at(until), token };
  }

  private async commitCheckpoint(progress: StepResult['progress']): Promise<void> {
    await this.commit({ progress, appends: [], deadLetters: [] }, await this.machine.checkpoint());
  }

  private async commit(step: Omit<StepResult, 'checkpoint'>, checkpoint: Checkpoint | undefined): Promise<void> {
    const { log, topology } = this.context;
    const name = topology.checkpointsAs;
    this.last = step.progress;
    let parts: StepResult['checkpoint'] = [];
    if (checkpoint && name) {
      const about = { ...checkpoint.about, progress: step.progress };
      parts = await toParts({ name, kind: name, about, content: checkpoint.content });
      this.checkpointAt = { topic: models.name, partition: 0, offset: (await log.ends(models.name))[0] };
    }
    const held = this.checkpointAt ? [...step.progress.held, this.checkpointAt] : step.progress.held;
    await this.committer.add({ ...step, progress: { ...step.progress, held }, checkpoint: parts });
  }

  private watermarkAt(time: number | null): number {
    return time === null ? -Infinity : time - this.resumption.settings.lead;
  }
}
