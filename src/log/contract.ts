import type { Records } from './records.js';

/** Topic names here carry no prefix: a log adds its own. */
export interface TopicSpec {
  readonly name: string;
  /** `shared`: as many as every other such topic in this log. */
  readonly partitions: 'one' | 'shared';
  readonly cleanup: 'compact' | 'delete';
  /** Each record soon replaces another, so the topic should be compacted often. */
  readonly churns?: boolean;
}

export interface Append {
  readonly topic: string;
  readonly partition: number;
  readonly records: Records;
}

export interface Position {
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
}

export interface Fetched {
  readonly records: Records;
  /** The offset of each record. They rise, with gaps. */
  readonly offsets: Float64Array;
  /** Where to read next. It can move although no record came. */
  readonly next: number;
}

export interface Commit {
  readonly appends: readonly Append[];
  /**
   * More records for the same transaction, written after `appends`, that say where those ended.
   * `ends[i]` is the offset after the last record of `appends[i]`, which must not be empty.
   */
  readonly seal?: (ends: readonly number[]) => readonly Append[];
  /**
   * How far the inputs were read, for Kafka's own lag tools, which may hear of it a second later.
   * groundstop resumes from its progress records.
   */
  readonly consumed?: { readonly group: string; readonly positions: readonly Position[] };
}

/** Writes transactions under one id, in the order of the calls. After one has failed, all later ones fail. */
export interface Writer {
  /** Makes all of it durable and visible, or none. Rejects with `Fenced` if a newer writer has this id. */
  commit(commit: Commit): Promise<void>;
  close(): Promise<void>;
}

/** Another writer has taken over this one's id. */
export class Fenced extends Error {
  override readonly name = 'Fenced';
}

/** A passing fault, such as a broker restart. A commit that meets it may have happened: open a new writer and look. */
export class Unavailable extends Error {
  override readonly name = 'Unavailable';
}

export interface Schemas {
  /** The wire-format id of a topic's value schema. It registers the schema, and refuses an incompatible one. */
  register(topic: string, schema: string): Promise<number>;
  /** The Avro schema with an id, or undefined if it is certain that there is none. It waits out an outage. */
  lookup(id: number, signal?: AbortSignal): Promise<string | undefined>;
}

/** Work on one partition, which goes on until `revoked` fires. */
export type PartitionWork = (partition: number, revoked: AbortSignal) => Promise<void>;

/** A durable, partitioned, transactional log. Readers see committed records only. */
export interface Log {
  readonly schemas: Schemas;

  /** Creates the topics that are missing, and refuses those that exist and do not fit. */
  ensureTopics(topics: readonly TopicSpec[]): Promise<void>;

  /** The number of partitions, or 0 if there is no such topic. */
  partitions(topic: string): Promise<number>;

  /** For each partition, the offset below which every transaction has ended. It covers all finished commits. */
  ends(topic: string): Promise<number[]>;

  /** The next records from an offset on, about a megabyte at most. At the end it gives none, without waiting. */
  read(from: Position): Promise<Fetched>;

  /** Resolves when any partition has grown past its position, after `timeoutMs`, or on the signal. It may wake early. */
  waitForGrowth(positions: readonly Position[], timeoutMs: number, signal?: AbortSignal): Promise<void>;

  /** Opens a writer and fences all earlier ones with its id. Once it resolves, `ends` covers all that they committed. */
  writer(id: string): Promise<Writer>;

  /**
   * Shares a topic's partitions among all processes that name the group, and runs `work` for each one that this
   * process gets. Work that rejects with `Fenced` or `Unavailable` is started again, if the partition is still ours.
   * Any other rejection ends the membership and rejects the call. Work that resolves is finished: the call resolves
   * and leaves the group when the signal fires and all work has ended, or when the work of all partitions that this
   * process holds (at least one) is finished.
   */
  share(group: string, topic: string, work: PartitionWork, signal?: AbortSignal): Promise<void>;

  close(): Promise<void>;
}
