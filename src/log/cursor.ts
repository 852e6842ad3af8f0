import type { Fetched, Log, Position } from './contract.js';
import { splitRecords } from './records.js';

export type Readable = Pick<Log, 'read' | 'waitForGrowth'>;

/** Reads one partition forwards, in stretches of the caller's choice, without fetching anything twice. */
export class Cursor {
  private rest: Fetched | undefined;

  constructor(
    private readonly log: Readable,
    readonly topic: string,
    readonly partition: number,
    public offset = 0,
  ) {}

  get position(): Position {
    return { topic: this.topic, partition: this.partition, offset: this.offset };
  }

  /** The next records below `end`, perhaps none. Undefined if the cursor is at `end` or at the end of the log. */
  async next(end = Infinity): Promise<Fetched | undefined> {
    if (this.offset >= end) return undefined;
    const fetched = this.rest ?? (await this.log.read(this.position));
    this.rest = undefined;
    if (fetched.next <= this.offset) return undefined;
    if (fetched.next <= end) {
      this.offset = fetched.next;
      return fetched;
    }
    const beyond = fetched.offsets.findIndex((offset) => offset >= end);
    const count = beyond < 0 ? fetched.records.count : beyond;
    const [head, tail] = splitRecords(fetched.records, count);
    this.rest = { records: tail, offsets: fetched.offsets.subarray(count), next: fetched.next };
    this.offset = end;
    return { records: head, offsets: fetched.offsets.subarray(0, count), next: end };
  }

  /** All records below `end`. A transaction becomes visible one partition at a time, so this may have to wait. */
  async *until(end: number, signal?: AbortSignal): AsyncGenerator<Fetched> {
    while (this.offset < end) {
      signal?.throwIfAborted();
      const fetched = await this.next(end);
      if (!fetched) await this.log.waitForGrowth([this.position], 1000, signal);
      else if (fetched.records.count > 0) yield fetched;
    }
  }

  /** Passes over everything below `offset`. */
  skipTo(offset: number): void {
    if (offset <= this.offset) return;
    this.offset = offset;
    this.rest = undefined;
  }
}
