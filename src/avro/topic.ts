import type { Append, Log, TopicSpec } from '../log/contract.js';
import { partitionOf } from '../log/partitioner.js';
import { schemaText } from './codec.js';
import type { Codec } from './codec.js';
import { AvroWriter } from './writer.js';

/** A topic of Avro records. */
export interface Topic<T> extends TopicSpec {
  readonly codec: Codec<T>;
  keyOf(record: T): string;
  /** The text whose hash chooses the partition. Without it, records go to the first. */
  partitionKeyOf?(record: T): string;
}

/** What is needed to encode for a topic in one log. It is plain data, and can go to another thread. */
export interface Binding {
  readonly schemaId: number;
  readonly partitions: number;
}

/** Registers the schema of a topic that exists. */
export async function bind<T>(log: Log, topic: Topic<T>): Promise<Binding> {
  const schemaId = await log.schemas.register(topic.name, schemaText(topic.codec.schema));
  return { schemaId, partitions: await log.partitions(topic.name) };
}

/** Gathers records for a commit, each in its partition. */
export class Outbox<T> {
  private readonly writers: AvroWriter[];

  constructor(
    private readonly topic: Topic<T>,
    private readonly binding: Binding,
  ) {
    this.writers = Array.from({ length: binding.partitions }, () => new AvroWriter());
  }

  add(record: T, partition: number = this.partitionFor(record)): void {
    const out = this.writers[partition];
    out.begin(this.topic.keyOf(record), this.binding.schemaId);
    this.topic.codec.write(out, record);
    out.end();
  }

  /** Empties the outbox. None of the appends is empty. */
  take(): Append[] {
    const topic = this.topic.name;
    return this.writers.flatMap((out, partition) => (out.count > 0 ? [{ topic, partition, records: out.take() }] : []));
  }

  /** The appends for just these records. */
  pack(records: readonly T[], partition?: number): Append[] {
    for (const record of records) this.add(record, partition);
    return this.take();
  }

  private partitionFor(record: T): number {
    const count = this.writers.length;
    return count > 1 && this.topic.partitionKeyOf ? partitionOf(this.topic.partitionKeyOf(record), count) : 0;
  }
}

export async function openOutbox<T>(log: Log, topic: Topic<T>): Promise<Outbox<T>> {
  return new Outbox(topic, await bind(log, topic));
}
