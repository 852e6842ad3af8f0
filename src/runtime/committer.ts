import { openOutbox } from '../avro/topic.js';
import type { Outbox } from '../avro/topic.js';
import type { Append, Log, Writer } from '../log/contract.js';
import { deadLetters, models } from '../records/topics.js';
import type { DeadLetter, ModelPart } from '../records/types.js';
import type { Tally } from './observer.js';
import type { Progress } from './topics.js';
import type { Topology } from './topology.js';

/** All that one step leaves in the log. */
export interface StepResult {
  readonly progress: Omit<Progress, 'wrote'>;
  readonly appends: readonly Append[];
  readonly deadLetters: readonly DeadLetter[];
  readonly checkpoint: readonly ModelPart[];
  readonly tally?: Tally;
}

/** A task waits when this much output is ahead of the log. */
const MOST_WAITING_BYTES = 8 << 20;
const MOST_WAITING_STEPS = 200;

/**
 * The one place where a task commits: output, dead letters, checkpoint and progress in one transaction. Steps that end
 * while a commit is under way share the next, so a quiet stream commits at once and a busy one seldom.
 */
export class Committer {
  private waiting: StepResult[] = [];
  private waitingBytes = 0;
  private current: Promise<void> | undefined;
  private readonly failing = new AbortController();
  /** Fires with the reason when a commit has failed. */
  readonly failed: AbortSignal = this.failing.signal;

  private constructor(
    private readonly writer: Writer,
    private readonly topology: Topology,
    private readonly partition: number,
    private readonly outboxes: readonly [Outbox<Progress>, Outbox<DeadLetter>, Outbox<ModelPart>],
    private readonly onCommit: (steps: readonly StepResult[], seconds: number) => void,
  ) {}

  static async open(
    log: Log,
    writer: Writer,
    topology: Topology,
    partition: number,
    onCommit: Committer['onCommit'],
  ): Promise<Committer> {
    const outboxes = [
      openOutbox(log, topology.progress),
      openOutbox(log, deadLetters),
      openOutbox(log, models),
    ] as const;
    return new Committer(writer, topology, partition, await Promise.all(outboxes), onCommit);
  }

  /** Resolves when there is room for another step. */
  async add(step: StepResult): Promise<void> {
    this.failed.throwIfAborted();
    this.waiting.push(step);
    for (const { records } of step.appends) this.waitingBytes += records.bytes.length;
    this.startCommit();
    if (this.waitingBytes > MOST_WAITING_BYTES || this.waiting.length > MOST_WAITING_STEPS) await this.current;
  }

  /** Resolves when all is committed. */
  async drain(): Promise<void> {
    while (this.current) await this.current;
    this.failed.throwIfAborted();
  }

  private startCommit(): void {
    if (this.current || this.waiting.length === 0 || this.failed.aborted) return;
    const steps = this.waiting;
    this.waiting = [];
    this.waitingBytes = 0;
    this.current = this.commit(steps)
      .catch((error: unknown) => this.failing.abort(error))
      .finally(() => {
        this.current = undefined;
        this.startCommit();
      });
  }

  private async commit(steps: readonly StepResult[]): Promise<void> {
    const [progressOutbox, deadLetterOutbox, modelOutbox] = this.outboxes;
    const { name, reads, tasks } = this.topology;
    const isOwn = ({ topic }: { topic: string }): boolean => topic in reads && !reads[topic].isBroadcast;
    const startedAt = performance.now();
    await this.writer.commit({
      appends: [
        ...steps.flatMap((step) => step.appends),
        ...deadLetterOutbox.pack(steps.flatMap((step) => step.deadLetters)),
        ...modelOutbox.pack(steps.flatMap((step) => step.checkpoint)),
      ],
      seal: (ends) => {
        let next = 0;
        const records = steps.map(({ progress, appends }) => ({
          ...progress,
          wrote: appends.map(({ topic, partition }) => ({ topic, partition, offset: ends[next++] })),
        }));
        // Only a topology that another follows must say where each of its steps ends.
        return progressOutbox.pack(tasks === 'one' ? records.slice(-1) : records, this.partition);
      },
      consumed: { group: name, positions: steps[steps.length - 1].progress.read.filter(isOwn) },
    });
    this.onCommit(steps, (performance.now() - startedAt) / 1000);
  }
}
