// The layer of kafkajs below its consumer and producer: sockets, SASL, and the codecs of Kafka's requests.
// Its public client cannot read at an offset without a group, and spends most of its time on an object for each
// record. These modules are not its public interface, which is why package.json pins its exact version.
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { SASLOptions } from 'kafkajs';

export interface Encoder {
  writeInt8(value: number): Encoder;
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeString(value: string): Encoder;
  writeBytes(value: Buffer): Encoder;
  writeArray(items: readonly (Encoder | string)[]): Encoder;
}

export interface Decoder {
  forward(bytes: number): void;
  readInt16(): number;
  readInt32(): number;
  readInt64(): bigint;
  readString(): string;
  readBytes(): Buffer | null;
  readArray<Item>(readItem: () => Item): Item[];
}

export interface Exchange<Reply> {
  request: { apiKey: number; apiVersion: number; apiName: string; encode(): Promise<Encoder> };
  response: { decode(payload: Buffer): Promise<Reply>; parse(reply: Reply): Promise<Reply> };
}

/** The way in which Kafka's requests list partitions. */
export type ByTopic<Partition> = { topic: string; partitions: Partition[] }[];

export interface Producer {
  transactionalId: string;
  producerId: string;
  producerEpoch: number;
}

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface GroupMember {
  memberId: string;
  memberMetadata: Buffer;
}

/** Each method rejects if the reply holds an error code. */
export interface Broker {
  connect(): Promise<void>;
  findGroupCoordinator(request: { groupId: string; coordinatorType: number }): Promise<{ coordinator: Address }>;
  createTopics(request: { topics: object[]; timeout: number }): Promise<unknown>;
  describeConfigs(request: { resources: object[] }): Promise<{
    resources: { configEntries: { configName: string; configValue: string }[] }[];
  }>;
  listOffsets(request: { isolationLevel: number; topics: ByTopic<{ partition: number; timestamp: number }> }): Promise<{
    responses: ByTopic<{ partition: number; offset: string }>;
  }>;
  initProducerId(request: { transactionalId: string; transactionTimeout: number }): Promise<Producer>;
  addPartitionsToTxn(request: Producer & { topics: ByTopic<number> }): Promise<unknown>;
  addOffsetsToTxn(request: Producer & { groupId: string }): Promise<unknown>;
  txnOffsetCommit(request: Producer & { groupId: string; topics: ByTopic<object> }): Promise<unknown>;
  endTxn(request: Producer & { transactionResult: boolean }): Promise<unknown>;
  joinGroup(request: object): Promise<{ generationId: number; memberId: string; members: GroupMember[] }>;
  syncGroup(request: object): Promise<{ memberAssignment: Buffer }>;
  heartbeat(request: { groupId: string; groupGenerationId: number; memberId: string }): Promise<unknown>;
  leaveGroup(request: { groupId: string; memberId: string }): Promise<unknown>;
}

export interface Channel {
  requestQueue: { pending: unknown[]; scheduleCheckPendingRequests(): void };
  send<Reply>(exchange: Exchange<Reply>): Promise<Reply>;
}

interface ChannelOptions extends Address {
  logger: unknown;
  clientId: string;
  sasl?: SASLOptions;
  connectionTimeout: number;
  requestTimeout: number;
  enforceRequestTimeout: boolean;
  socketFactory(options: { onConnect: () => void }): Socket;
}

const require = createRequire(import.meta.url);

export const load = <Module>(path: string): Module => require(`kafkajs/src/${path}`) as Module;

export const Encoder = load<new (initialSize?: number) => Encoder>('protocol/encoder');
export const Decoder = load<new (bytes: Buffer) => Decoder>('protocol/decoder');
export const Broker = load<new (options: { connectionPool: unknown; logger: unknown }) => Broker>('broker');
export const ConnectionPool = load<new (options: ChannelOptions) => { pool: Channel[] }>('network/connectionPool');
export const { createErrorFromCode } = load<{ createErrorFromCode(code: number): Error }>('protocol/error');

/** kafkajs logs each fault that it also throws. We report them ourselves, and so know that no secret is among them. */
export const silentLogger = load<{ createLogger(options: object): unknown }>('loggers').createLogger({
  level: 0,
  logCreator: () => () => undefined,
});
