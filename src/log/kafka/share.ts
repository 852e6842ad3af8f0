import { setTimeout as sleep } from 'node:timers/promises';
import { Fenced, type PartitionWork, Unavailable } from '../contract.js';
import type { Membership } from './membership.js';

interface Running {
  readonly revoke: AbortController;
  readonly ended: Promise<void>;
}

/** Keeps the work that runs in step with the partitions that the group gives this process. */
export class Sharing {
  private assigned: number[] = [];
  private readonly running = new Map<number, Running>();
  private readonly finished = new Set<number>();
  private mustJoin = true;
  private failure?: { readonly error: unknown };
  /** No more work starts. */
  private readonly stopping = new AbortController();
  /** All work has ended, so heartbeats can stop. */
  private readonly idle = new AbortController();

  constructor(
    private readonly membership: Membership,
    private readonly work: PartitionWork,
    private readonly heartbeatMs: number,
  ) {}

  async run(signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return;
    const stop = (): void => this.stopping.abort();
    const stopped = new Promise((resolve) => this.stopping.signal.addEventListener('abort', resolve));
    signal?.addEventListener('abort', stop);
    const attending = this.attend().catch((error: unknown) => {
      if (!this.stopping.signal.aborted) this.fail(error);
    });

    await stopped;
    signal?.removeEventListener('abort', stop);
    await this.revokeAll();
    this.idle.abort();
    // A round of assignment can wait long for a dead member, and leaving ends it for us.
    await Promise.race([attending, sleep(this.heartbeatMs, undefined, { ref: false })]);
    await this.membership.leave();
    if (this.failure) throw this.failure.error;
  }

  private async attend(): Promise<void> {
    while (!this.idle.signal.aborted) {
      const joining = this.mustJoin;
      this.mustJoin = false;
      const answer = await (joining ? this.membership.join(() => this.holds()) : this.membership.heartbeat());
      if (answer === 'dropped' || answer === 'rebalancing') {
        this.mustJoin = true;
        if (answer === 'dropped') await this.revokeAll();
      } else {
        if (answer !== 'stable') this.accept(answer);
        // Only now is it sure that the partitions are still ours, so that a restart does not fence their new owner.
        this.startWork();
        if (!this.mustJoin) await sleep(this.heartbeatMs, undefined, { signal: this.idle.signal });
      }
    }
  }

  private holds(): number[] {
    return [...new Set([...this.assigned, ...this.running.keys()])];
  }

  private accept(partitions: number[]): void {
    const lost = this.holds().filter((partition) => !partitions.includes(partition));
    this.assigned = partitions;
    for (const partition of lost) {
      this.finished.delete(partition);
      if (this.running.has(partition)) this.running.get(partition)!.revoke.abort();
      else this.mustJoin = true;
    }
    this.stopIfFinished();
  }

  private startWork(): void {
    for (const partition of this.assigned) {
      if (this.stopping.signal.aborted || this.running.has(partition) || this.finished.has(partition)) continue;
      const revoke = new AbortController();
      this.running.set(partition, { revoke, ended: this.runWork(partition, revoke.signal) });
    }
  }

  private async runWork(partition: number, revoked: AbortSignal): Promise<void> {
    try {
      await Promise.resolve().then(() => this.work(partition, revoked));
      if (!revoked.aborted) this.finished.add(partition);
    } catch (error) {
      const heededRevocation = revoked.aborted && error instanceof Error && error.name === 'AbortError';
      if (!(error instanceof Fenced || error instanceof Unavailable || heededRevocation)) this.fail(error);
    }
    this.running.delete(partition);
    // The partition's next owner gets it in the round that this asks for.
    if (!this.assigned.includes(partition)) this.mustJoin = true;
    this.stopIfFinished();
  }

  private stopIfFinished(): void {
    if (this.assigned.length > 0 && this.assigned.every((one) => this.finished.has(one))) this.stopping.abort();
  }

  private async revokeAll(): Promise<void> {
    this.assigned = [];
    this.finished.clear();
    const running = [...this.running.values()];
    for (const { revoke } of running) revoke.abort();
    await Promise.all(running.map(({ ended }) => ended));
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.stopping.abort();
  }
}
