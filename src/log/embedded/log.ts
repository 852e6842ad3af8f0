import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import { Failure, InputError, messageOf } from '../../system/errors.js';
import { Fenced } from '../contract.js';
import type { Commit, Fetched, Log, PartitionWork, Position, Schemas, TopicSpec, Writer } from '../contract.js';
import { DEFAULT_DATA_DIR, DEFAULT_PREFIX } from '../options.js';
import type { LogOptions } from '../options.js';
import { compactPartition, isWorthCompacting } from './compaction.js';
import { EMPTY_EXTENT, readManifest } from './manifest.js';
import { embeddedSchemas } from './schemas.js';
import { Store } from './store.js';
import { commitTogether } from './transactions.js';

/** How often a reader in another process looks for new commits. */
const POLL_MS = 50;

export class EmbeddedLog implements Log {
  readonly schemas: Schemas;
  private readonly growth = new EventEmitter().setMaxListeners(0);
  private readonly writers = new Map<string, Writer>();
  private queue: Promise<unknown> = Promise.resolve();
  /** The commits that wait for the disk, and will share a round of syncs. */
  private group: { readonly commits: Commit[]; readonly done: Promise<void> } | undefined;
  private failure: Failure | undefined;

  constructor(
    private readonly store: Store,
    private readonly prefix: string,
    private readonly wantedPartitions: number | undefined,
    private readonly unlock?: () => Promise<void>,
  ) {
    this.schemas = embeddedSchemas(store, (work) => this.exclusively(work));
  }

  ensureTopics(topics: readonly TopicSpec[]): Promise<void> {
    return this.exclusively(async () => {
      const existing = (spec: TopicSpec) => this.store.topic(this.prefix + spec.name);
      const sibling = topics.find((spec) => spec.partitions === 'shared' && existing(spec));
      const shared = this.wantedPartitions ?? (sibling && existing(sibling)?.partitions.length) ?? 1;
      const manifest = structuredClone(this.store.manifest);
      for (const spec of topics) {
        const name = this.prefix + spec.name;
        const count = spec.partitions === 'one' ? 1 : shared;
        const entry = existing(spec);
        if (entry && (entry.partitions.length !== count || entry.cleanup !== spec.cleanup)) {
          throw new InputError(
            `The topic ${name} has ${entry.partitions.length} partitions and the cleanup "${entry.cleanup}", ` +
              `but needs ${count} and "${spec.cleanup}".\nLeave out --partitions, or choose another --data-dir.`,
          );
        }
        if (entry) continue;
        const partitions = Array.from({ length: count }, () => EMPTY_EXTENT);
        manifest.topics.push({ name, cleanup: spec.cleanup, churns: spec.churns ?? false, partitions });
      }
      const added = manifest.topics.slice(this.store.manifest.topics.length);
      await Promise.all(added.map((topic) => this.store.prepare(topic)));
      if (added.length > 0) await this.store.commit(manifest);
    });
  }

  async partitions(topic: string): Promise<number> {
    return (await this.ends(topic)).length;
  }

  async ends(topic: string): Promise<number[]> {
    await this.store.refresh();
    return this.store.topic(this.prefix + topic)?.partitions.map(({ end }) => end) ?? [];
  }

  read({ topic, partition, offset }: Position): Promise<Fetched> {
    return this.store.read(this.prefix + topic, partition, offset);
  }

  async waitForGrowth(positions: readonly Position[], timeoutMs: number, signal?: AbortSignal): Promise<void> {
    const hasGrown = ({ topic, partition, offset }: Position): boolean =>
      (this.store.topic(this.prefix + topic)?.partitions[partition]?.end ?? 0) > offset;
    const deadline = performance.now() + timeoutMs;
    for (let left = timeoutMs; left > 0 && !signal?.aborted; left = deadline - performance.now()) {
      await this.store.refresh();
      if (positions.some(hasGrown)) return;
      const timer = setTimeout(() => this.growth.emit('look'), this.store.access === 'read' ? POLL_MS : left);
      await once(this.growth, 'look', { signal }).catch(() => undefined);
      clearTimeout(timer);
    }
  }

  async writer(id: string): Promise<Writer> {
    const writer: Writer = {
      commit: async (commit) => {
        if (this.writers.get(id) !== writer) throw new Fenced(`A newer writer has taken over from ${id}.`);
        await this.enqueue(commit);
      },
      close: async () => void (await this.queue),
    };
    this.writers.set(id, writer);
    await this.exclusively(async () => undefined);
    return writer;
  }

  /** There is one writing process, so it gets every partition. */
  async share(_group: string, topic: string, work: PartitionWork, signal?: AbortSignal): Promise<void> {
    const failed = new AbortController();
    const revoked = AbortSignal.any(signal ? [signal, failed.signal] : [failed.signal]);
    const run = async (partition: number): Promise<void> => {
      try {
        await work(partition, revoked);
      } catch (error) {
        if (error instanceof Fenced) return revoked.aborted ? undefined : run(partition);
        failed.abort(error);
      }
    };
    await Promise.all((await this.ends(topic)).map((_, partition) => run(partition)));
    failed.signal.throwIfAborted();
  }

  /** Keeps only the last record of each key. Topics that churn get this unasked. */
  compact(topic: string): Promise<void> {
    return this.exclusively(async () => {
      const entry = this.store.topic(this.prefix + topic);
      if (entry?.cleanup !== 'compact') return;
      for (const partition of entry.partitions.keys()) {
        await compactPartition(this, this.store, this.prefix, topic, partition);
      }
    });
  }

  async close(): Promise<void> {
    await this.queue;
    await this.store.close();
    await this.unlock?.();
  }

  private enqueue(commit: Commit): Promise<void> {
    if (!this.group) {
      const commits: Commit[] = [];
      const done = this.exclusively(async () => {
        this.group = undefined;
        if (this.failure) throw this.failure;
        try {
          await commitTogether(this.store, this.prefix, commits);
          this.growth.emit('look');
          await this.compactWhereDue();
        } catch (error) {
          throw (this.failure = new Failure(`Cannot write to ${this.store.folder}: ${messageOf(error)}`));
        }
      });
      this.group = { commits, done };
    }
    this.group.commits.push(commit);
    return this.group.done;
  }

  private async compactWhereDue(): Promise<void> {
    for (const { name, churns, partitions } of this.store.manifest.topics) {
      if (!churns || !name.startsWith(this.prefix)) continue;
      for (const [partition, extent] of partitions.entries()) {
        if (!isWorthCompacting(extent)) continue;
        await compactPartition(this, this.store, this.prefix, name.slice(this.prefix.length), partition);
      }
    }
  }

  /** Everything that changes the folder takes its turn here. */
  private exclusively<T>(work: () => Promise<T>): Promise<T> {
    if (this.store.access === 'read') return Promise.reject(new Failure('The log was opened for reading only.'));
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

export async function openEmbeddedLog(options: LogOptions, access: 'read' | 'write'): Promise<EmbeddedLog> {
  const { dataDir = DEFAULT_DATA_DIR, prefix = DEFAULT_PREFIX, partitions } = options;
  if (!/^[\w.-]*$/.test(prefix)) {
    throw new InputError(`The prefix "${prefix}" may hold only letters, digits, dots, hyphens and underscores.`);
  }
  const store = new Store(join(dataDir, 'log'), access);
  if (access === 'read') {
    if (await readManifest(store.folder)) return new EmbeddedLog(store, prefix, partitions);
    throw new InputError(
      `There is no log in ${dataDir}.\nName its folder with --data-dir (run keeps it in OUT/data), or start one with replay.`,
    );
  }
  const { lockForWriting } = await import('./lock.js');
  const log = new EmbeddedLog(store, prefix, partitions, await lockForWriting(store.folder));
  try {
    await store.recover();
    return log;
  } catch (error) {
    await log.close();
    throw error;
  }
}
