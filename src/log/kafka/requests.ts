// The requests whose replies kafkajs would take apart record by record, or refuse whole for one partition's fault.
import type { Position } from '../contract.js';
import { REQUEST_TIMEOUT_MS } from './connection.js';
import { type Address, type ByTopic, Decoder, Encoder, type Exchange, load } from './kafkajs.js';

export const READ_UNCOMMITTED = 0;
export const READ_COMMITTED = 1;
const ALL_REPLICAS = -1;

export interface Partition {
  readonly topic: string;
  readonly partition: number;
}

export const keyOf = ({ topic, partition }: Partition): string => `${topic}/${partition}`;

export function groupBy<Item, Key>(items: Iterable<Item>, keyFor: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyFor(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function byTopic<Item extends Partition, Entry>(
  items: Iterable<Item>,
  entry: (item: Item) => Entry,
): ByTopic<Entry> {
  return [...groupBy(items, ({ topic }) => topic)].map(([topic, group]) => ({ topic, partitions: group.map(entry) }));
}

const asItIs = <Reply>(reply: Reply): Promise<Reply> => Promise.resolve(reply);

export interface Metadata {
  brokers: (Address & { nodeId: number })[];
  controllerId: number;
  topicMetadata: { topicErrorCode: number; partitionMetadata: { partitionId: number; leader: number }[] }[];
}

const { decode: decodeMetadata } = load<Exchange<Metadata>['response']>('protocol/requests/metadata/v5/response');

/** Never creates a topic. With no topics, it asks for the brokers alone. */
export function metadataRequest(topics: readonly string[]): Exchange<Metadata> {
  const encode = async (): Promise<Encoder> => new Encoder().writeArray(topics).writeInt8(0);
  return {
    request: { apiKey: 3, apiVersion: 5, apiName: 'Metadata', encode },
    response: { decode: decodeMetadata, parse: asItIs },
  };
}

export interface AbortedTransaction {
  readonly producerId: number;
  readonly firstOffset: number;
}

export interface FetchedPartition extends Partition {
  readonly errorCode: number;
  readonly aborted: readonly AbortedTransaction[];
  readonly batches: Buffer;
}

interface FetchReply {
  clientSideThrottleTime: number;
  partitions: FetchedPartition[];
}

const encodeFetch = load<(request: object) => Exchange<FetchReply>['request']>('protocol/requests/fetch/v10/request');

/** A broker sends a partition's first batch whole, even if it is larger than `maxBytes`. */
export function fetchRequest(from: readonly Position[], maxBytes: number, maxWaitTime: number): Exchange<FetchReply> {
  const topics = byTopic(from, ({ partition, offset }) => ({ partition, fetchOffset: offset, maxBytes }));
  const limits = { maxWaitTime, minBytes: 1, maxBytes: 8 * maxBytes };
  return {
    request: encodeFetch({ replicaId: -1, isolationLevel: READ_COMMITTED, topics, ...limits }),
    response: { decode: async (payload) => decodeFetch(new Decoder(payload)), parse: asItIs },
  };
}

function decodeFetch(reply: Decoder): FetchReply {
  const clientSideThrottleTime = reply.readInt32();
  reply.forward(2 + 4); // The error code and id of a fetch session, which we do not ask for.
  const topics = reply.readArray(() => {
    const topic = reply.readString();
    return reply.readArray(() => {
      const partition = reply.readInt32();
      const errorCode = reply.readInt16();
      reply.forward(3 * 8); // The high watermark, the last stable offset and the log's start.
      const aborted = reply.readArray(() => ({
        producerId: Number(reply.readInt64()),
        firstOffset: Number(reply.readInt64()),
      }));
      return { topic, partition, errorCode, aborted, batches: reply.readBytes() ?? Buffer.alloc(0) };
    });
  });
  return { clientSideThrottleTime, partitions: topics.flat() };
}

interface ProduceReply {
  topics: { topicName: string; partitions: { partition: number; baseOffset: string }[] }[];
}

const produceResponse = load<Exchange<ProduceReply>['response']>('protocol/requests/produce/v7/response');

/** Takes at most one batch for each partition. */
export function produceRequest(
  transactionalId: string,
  batches: readonly (Partition & { readonly bytes: Buffer })[],
): Exchange<ProduceReply> {
  const encode = async (): Promise<Encoder> => {
    const topics = byTopic(batches, (batch) => batch);
    const body = new Encoder(batches.reduce((size, { bytes }) => size + bytes.length, 1024));
    body
      .writeString(transactionalId)
      .writeInt16(ALL_REPLICAS)
      .writeInt32(REQUEST_TIMEOUT_MS / 2);
    body.writeInt32(topics.length);
    for (const { topic, partitions } of topics) {
      body.writeString(topic).writeInt32(partitions.length);
      for (const { partition, bytes } of partitions) body.writeInt32(partition).writeBytes(bytes);
    }
    return body;
  };
  return { request: { apiKey: 0, apiVersion: 7, apiName: 'Produce', encode }, response: produceResponse };
}
