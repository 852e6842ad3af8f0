import { RecordCursor } from '../avro/readTopic.js';
import type { Topic } from '../avro/topic.js';
import type { Log, Position } from '../log/contract.js';

/** Reads a topic of progress records, one record at a time. */
export class Follower<T> {
  private readonly cursor: RecordCursor<T>;
  private records: T[] = [];
  private offsets: number[] = [];
  private index = 0;

  constructor(
    private readonly log: Log,
    topic: Topic<T>,
    partition: number,
    offset: number,
  ) {
    this.cursor = new RecordCursor(log, topic, partition, offset);
  }

  /** Where the records start that have not been taken. */
  get position(): Position {
    return { ...this.cursor.bytes.position, offset: this.offsets[this.index] ?? this.cursor.bytes.offset };
  }

  /** The next record, if there is one now. */
  async poll(): Promise<{ record: T; offset: number } | undefined> {
    while (this.index >= this.records.length) {
      const decoded = await this.cursor.next();
      if (!decoded) return undefined;
      ({ records: this.records, offsets: this.offsets } = decoded);
      this.index = 0;
    }
    return { record: this.records[this.index], offset: this.offsets[this.index++] };
  }

  wait(signal: AbortSignal): Promise<void> {
    return this.log.waitForGrowth([this.position], 1000, signal);
  }

  async take(signal: AbortSignal): Promise<T> {
    for (;;) {
      const found = await this.poll();
      if (found) return found.record;
      signal.throwIfAborted();
      await this.wait(signal);
    }
  }
}
