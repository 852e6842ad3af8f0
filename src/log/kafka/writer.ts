import type { Append, Commit, Position, Writer } from '../contract.js';
import { allEnded, type TransactionalProducer } from './producer.js';
import { keyOf, type Partition } from './requests.js';

interface Queued {
  readonly commit: Commit;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

/** Consumed offsets serve only lag tools, and cost a small transaction a third of its requests. */
const OFFSETS_EVERY_MS = 1000;

/** Commits that queue up while a transaction is under way share the next one, and so its round trips. */
export class KafkaWriter implements Writer {
  private readonly queue: Queued[] = [];
  private draining?: Promise<void>;
  private failure?: { readonly error: unknown };
  private closed = false;
  /** Where the last seal went. The next most likely goes there too, and enlisting early saves a round trip. */
  private sealed: Partition[] = [];
  /** By group and partition, the offsets that Kafka has not been told yet. */
  private readonly untold = new Map<string, Map<string, Position>>();
  private quiet?: NodeJS.Timeout;

  constructor(
    private readonly producer: TransactionalProducer,
    private readonly prefix: string,
  ) {}

  commit(commit: Commit): Promise<void> {
    if (this.closed) return Promise.reject(new Error('The writer is closed.'));
    return new Promise((resolve, reject) => {
      this.queue.push({ commit, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  async close(): Promise<void> {
    await this.draining;
    this.endQuiet();
    this.closed = true;
    await this.draining;
    clearTimeout(this.quiet);
  }

  /** If this commit fails, the next one says so. */
  private endQuiet(): void {
    clearTimeout(this.quiet);
    this.quiet = undefined;
    if (this.untold.size > 0) this.commit({ appends: [] }).catch(() => undefined);
  }

  private async drain(): Promise<void> {
    while (this.queue.length > 0) {
      const group = this.queue.splice(0);
      try {
        await this.transact(group.map(({ commit }) => commit));
        for (const { resolve } of group) resolve();
      } catch (error) {
        if (!this.failure) await this.producer.abort();
        this.failure = { error };
        for (const { reject } of group) reject(error);
      }
    }
    this.draining = undefined;
  }

  private async transact(commits: readonly Commit[]): Promise<void> {
    if (this.failure) throw this.failure.error;
    const written = commits.flatMap(({ appends }) => this.prefixed(appends.filter(({ records }) => records.count > 0)));
    await this.producer.enlist(commits.some(({ seal }) => seal) ? [...written, ...this.sealed] : written);
    await allEnded([this.writeRecords(commits), this.writeOffsets(commits, written.length === 0)]);
    await this.producer.commit();
  }

  private async writeRecords(commits: readonly Commit[]): Promise<void> {
    let last: Append[] = [];
    for (const { appends, seal } of commits) {
      // One commit's seal travels with the records of the next.
      const ends = (await this.producer.append([...last, ...this.prefixed(appends)])).slice(last.length);
      last = this.prefixed(seal?.(ends) ?? []);
      if (seal) this.sealed = last.map(({ topic, partition }) => ({ topic, partition }));
    }
    await this.producer.append(last);
  }

  /** Offsets that come with no records never wait, so that such a commit too finds out when it is fenced. */
  private async writeOffsets(commits: readonly Commit[], areAlone: boolean): Promise<void> {
    const { untold } = this;
    for (const { group, positions } of commits.flatMap(({ consumed }) => consumed ?? [])) {
      for (const position of this.prefixed(positions)) {
        untold.set(group, (untold.get(group) ?? new Map<string, Position>()).set(keyOf(position), position));
      }
    }
    if ((this.quiet && !areAlone) || untold.size === 0) return;
    clearTimeout(this.quiet);
    this.quiet = setTimeout(() => this.endQuiet(), OFFSETS_EVERY_MS).unref();
    const groups = [...untold];
    untold.clear();
    for (const [group, latest] of groups) await this.producer.commitOffsets(this.prefix + group, [...latest.values()]);
  }

  private prefixed<Item extends Partition>(items: readonly Item[]): Item[] {
    return items.map((item) => ({ ...item, topic: this.prefix + item.topic }));
  }
}
