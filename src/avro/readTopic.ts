import type { Fetched, Log } from '../log/contract.js';
import { Cursor } from '../log/cursor.js';
import { splitRecords } from '../log/records.js';
import { decodeEach } from './decode.js';
import type { Topic } from './topic.js';
import { Translator } from './translator.js';

/** A whole fetch of objects would outlive garbage collections, and outgrow the processor's cache. */
const SLICE_RECORDS = 256;

export interface Decoded<T> {
  readonly records: T[];
  readonly offsets: number[];
}

/** A cursor that gives records, not bytes. It leaves out those that cannot be decoded: the topologies report them. */
export class RecordCursor<T> {
  readonly bytes: Cursor;
  /** How many records could not be decoded. */
  undecodable = 0;
  private readonly translator: Translator;

  constructor(
    log: Log,
    private readonly topic: Pick<Topic<T>, 'name' | 'codec'>,
    partition = 0,
    offset = 0,
  ) {
    this.bytes = new Cursor(log, topic.name, partition, offset);
    this.translator = new Translator(log, topic.codec);
  }

  /** The next records, perhaps none. Undefined at `end`, or at the end of the log. */
  async next(end?: number, signal?: AbortSignal): Promise<Decoded<T> | undefined> {
    const fetched = await this.bytes.next(end);
    return fetched && this.decode(fetched, signal);
  }

  async *until(end: number, signal?: AbortSignal): AsyncGenerator<Decoded<T>> {
    for await (const fetched of this.bytes.until(end, signal)) {
      for (let rest = fetched.records, at = 0; rest.count > 0; at += SLICE_RECORDS) {
        const [records, others] = splitRecords(rest, SLICE_RECORDS);
        rest = others;
        yield await this.decode({ records, offsets: fetched.offsets.subarray(at) }, signal);
      }
    }
  }

  async decode(fetched: Omit<Fetched, 'next'>, signal?: AbortSignal): Promise<Decoded<T>> {
    const decoded: Decoded<T> = { records: [], offsets: [] };
    const take = (record: T, index: number): void => {
      decoded.records.push(record);
      decoded.offsets.push(fetched.offsets[index]);
    };
    const translated = await this.translator.translate(fetched.records, signal);
    decodeEach(this.topic.codec, translated, take, () => this.undecodable++);
    return decoded;
  }
}

/** Every record that a topic holds now, a partition after the other. A topic that does not exist has none. */
export async function* readTopic<T>(log: Log, topic: Topic<T>, signal?: AbortSignal): AsyncGenerator<T[]> {
  if ((await log.partitions(topic.name)) === 0) return;
  for (const [partition, end] of (await log.ends(topic.name)).entries()) {
    for await (const { records } of new RecordCursor(log, topic, partition).until(end, signal)) yield records;
  }
}

/**
 * The records at the last `reach` offsets of a partition, or further back if none is there. It takes a time that does
 * not grow with the log.
 */
export async function lastRecords<T>(log: Log, topic: Topic<T>, partition: number, reach: number): Promise<T[]> {
  if ((await log.partitions(topic.name)) === 0) return [];
  const found: T[] = [];
  for (let end = (await log.ends(topic.name))[partition]; end > 0 && found.length === 0; reach *= 4) {
    const start = Math.max(0, end - reach);
    for await (const { records } of new RecordCursor(log, topic, partition, start).until(end)) found.push(...records);
    end = start;
  }
  return found;
}

export async function lastRecord<T>(log: Log, topic: Topic<T>, partition = 0): Promise<T | undefined> {
  return (await lastRecords(log, topic, partition, 8)).at(-1);
}
