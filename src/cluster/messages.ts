// A message is one CBOR value, cut into records that fit a broker's usual limit of 1 MB.
import { Decoder, Encoder } from 'cbor-x/index-no-eval';
import type { Append, Log, Position, TopicSpec } from '../log/contract.js';
import { Cursor } from '../log/cursor.js';
import { packRecords, unpackRecords, type KeyValue } from '../log/records.js';
import { Failure } from '../system/errors.js';

const VERSION = 1;
/** The version, then the part's index and the number of parts in 32 bits each. */
const HEADER_BYTES = 9;
export const PART_BYTES = 900_000;

const encoder = new Encoder({ useRecords: false, variableMapSize: true });
const decoder = new Decoder({ useRecords: false, mapsAsObjects: true });

/** A copy, since the encoder's own buffer is shared and far larger. */
export const encode = (value: unknown): Uint8Array => new Uint8Array(encoder.encode(value));

export const decode = (bytes: Uint8Array): unknown => decoder.decode(bytes);

export class Message {
  constructor(
    readonly key: string,
    /** Null if the key was deleted. */
    private readonly content: Uint8Array | Failure | null,
  ) {}

  get isDeleted(): boolean {
    return this.content === null;
  }

  /** Throws if the message cannot be read. */
  get bytes(): Uint8Array {
    if (this.content instanceof Uint8Array) return this.content;
    throw this.content ?? new Failure(`The record ${this.key} was deleted.`);
  }

  value(): unknown {
    return decode(this.bytes);
  }
}

export function packBytes({ name }: TopicSpec, partition: number, key: string, bytes: Uint8Array): Append {
  const count = Math.max(1, Math.ceil(bytes.length / PART_BYTES));
  const parts = Array.from({ length: count }, (_, part) => {
    const header = Buffer.alloc(HEADER_BYTES, VERSION);
    header.writeUInt32BE(part, 1);
    header.writeUInt32BE(count, 5);
    const value = Buffer.concat([header, bytes.subarray(part * PART_BYTES, (part + 1) * PART_BYTES)]);
    return { key: Buffer.from(part === 0 ? key : `${key}#${part}`), value };
  });
  return { topic: name, partition, records: packRecords(parts) };
}

/** A message for a topic with one partition. */
export const pack = (topic: TopicSpec, key: string, value: unknown): Append => packBytes(topic, 0, key, encode(value));

/** Reads the messages of a partition. One that compaction has taken parts of is left out: a newer one follows. */
export class Inbox {
  private readonly cursor: Cursor;
  private readonly unfinished = new Map<string, Buffer[]>();

  constructor(
    log: Log,
    topic: TopicSpec,
    partition = 0,
    offset = 0,
    private readonly keyPrefix = '',
  ) {
    this.cursor = new Cursor(log, topic.name, partition, offset);
  }

  get position(): Position {
    return this.cursor.position;
  }

  /** The next messages, perhaps none. Undefined at the end of the partition. */
  async next(): Promise<Message[] | undefined> {
    const fetched = await this.cursor.next();
    return fetched && unpackRecords(fetched.records).flatMap((record) => this.take(record) ?? []);
  }

  async *until(end: number, signal?: AbortSignal): AsyncGenerator<Message> {
    for await (const { records } of this.cursor.until(end, signal)) {
      yield* unpackRecords(records).flatMap((record) => this.take(record) ?? []);
    }
  }

  private take({ key: rawKey, value }: KeyValue): Message | undefined {
    const [key, suffix] = (rawKey?.toString() ?? '').split('#');
    if (!key || !key.startsWith(this.keyPrefix)) return undefined;
    if (!value) return suffix === undefined ? new Message(key, null) : undefined;
    if (value.length < HEADER_BYTES || value[0] !== VERSION) {
      const cause = 'it is from a newer groundstop, or from another program';
      return new Message(key, new Failure(`The record ${key} is not in version ${VERSION} of the format: ${cause}.`));
    }
    const part = value.readUInt32BE(1);
    const parts = part === 0 ? [] : this.unfinished.get(key);
    this.unfinished.delete(key);
    if (parts?.length !== part) return undefined;
    parts.push(value.subarray(HEADER_BYTES));
    if (parts.length === value.readUInt32BE(5)) return new Message(key, Buffer.concat(parts));
    this.unfinished.set(key, parts);
    return undefined;
  }
}
