import { Failure } from '../../system/errors.js';
import { type Append, Fenced, type Position, Unavailable } from '../contract.js';
import type { Cluster, Retry } from './cluster.js';
import type { Request } from './connection.js';
import { encodeBatch, splitToFit } from './encodeBatch.js';
import { ConnectionLost, refusalOf } from './faults.js';
import { createErrorFromCode, type Producer } from './kafkajs.js';
import { byTopic, groupBy, keyOf, type Partition, produceRequest } from './requests.js';
import type { Topics } from './topics.js';

const BATCH_BYTES = 1_000_000;
const BATCHES_PER_REQUEST = 16;
const SEQUENCE_WRAP = 2 ** 31;
const CONCURRENT_TRANSACTIONS = 51;

/** After these, the broker no longer knows this producer's state, and a new one must start. */
const LOST_STATE = /^(INVALID_TXN_STATE|INVALID_PRODUCER_ID_MAPPING|UNKNOWN_PRODUCER_ID|OUT_OF_ORDER_SEQUENCE_NUMBER)$/;

/**
 * The steps of Kafka's transactions, for one epoch of one transactional id. A request whose answer was lost is not
 * sent again, since the first copy could still arrive and land in a later transaction: the producer gives up instead,
 * and the epoch of the next one shuts that copy out.
 */
export class TransactionalProducer {
  private readonly sequences = new Map<string, number>();
  private readonly enlisted = new Set<string>();
  private begunAt?: number;

  private constructor(
    private readonly cluster: Cluster,
    private readonly topics: Topics,
    private readonly identity: Producer,
    private readonly timeoutMs: number,
  ) {}

  /** Fences earlier producers with the id, and waits until their last transaction has ended. */
  static async start(cluster: Cluster, topics: Topics, transactionalId: string): Promise<TransactionalProducer> {
    const transactionTimeout = 2 * cluster.settings.sessionTimeoutMs;
    const { producerId, producerEpoch } = await cluster.retry(`start the writer ${transactionalId}`, async () => {
      const coordinator = await cluster.coordinator('transaction', transactionalId);
      return cluster.call(coordinator, (broker) => broker.initProducerId({ transactionalId, transactionTimeout }));
    });
    return new TransactionalProducer(
      cluster,
      topics,
      { transactionalId, producerId, producerEpoch },
      transactionTimeout,
    );
  }

  /** Adds partitions to the transaction, which begins with the first. */
  async enlist(partitions: readonly Partition[]): Promise<void> {
    const added = new Map(partitions.filter((one) => !this.enlisted.has(keyOf(one))).map((one) => [keyOf(one), one]));
    if (added.size === 0) return;
    this.begunAt ??= Date.now();
    const topics = byTopic(added.values(), ({ partition }) => partition);
    await this.tellCoordinator((broker) => broker.addPartitionsToTxn({ ...this.identity, topics }));
    for (const key of added.keys()) this.enlisted.add(key);
  }

  /** Gives the offset after the last record of each append. */
  async append(appends: readonly Append[]): Promise<number[]> {
    const runs: (Append & { index: number })[] = [];
    for (const [index, append] of appends.entries()) {
      const limit = Math.min(BATCH_BYTES, await this.topics.maxBatchBytes(append.topic));
      for (const records of splitToFit(append.records, limit)) runs.push({ ...append, records, index });
    }
    await this.enlist(runs);

    const ends = appends.map(() => 0);
    // A request holds one batch of a partition, so each partition's batches queue up.
    let queues = [...groupBy(runs, keyOf).values()];
    while (queues.length > 0) {
      const round = queues.slice(0, BATCHES_PER_REQUEST).map((queue) => queue.shift()!);
      const starts = await this.produce(round);
      for (const run of round) ends[run.index] = starts.get(keyOf(run))! + run.records.count;
      queues = queues.filter((queue) => queue.length > 0);
    }
    return ends;
  }

  async commitOffsets(groupId: string, positions: readonly Position[]): Promise<void> {
    const topics = byTopic(positions, ({ partition, offset }) => ({ partition, offset, metadata: '' }));
    this.begunAt ??= Date.now();
    await this.tellCoordinator((broker) => broker.addOffsetsToTxn({ ...this.identity, groupId }));
    await this.attempt(`store the offsets of ${groupId}`, async () => {
      const coordinator = await this.cluster.coordinator('group', groupId);
      return this.cluster.call(coordinator, (broker) => broker.txnOffsetCommit({ ...this.identity, groupId, topics }));
    });
  }

  async commit(): Promise<void> {
    if (this.begunAt === undefined) return;
    const end: Request<unknown> = (broker) =>
      broker.endTxn({ ...this.identity, transactionResult: true }).catch((error: unknown) => {
        // The coordinator throws if a commit comes while it is fencing this producer. Asked again, it says so.
        throw refusalOf(error) === 'UNKNOWN' ? createErrorFromCode(CONCURRENT_TRANSACTIONS) : error;
      });
    await this.tellCoordinator(end);
    // The commit is now certain, but readers see it only once each partition has its marker. Until then the
    // coordinator calls a repeat premature, as it would the start of the next transaction.
    await this.tellCoordinator(end).catch((error: unknown) => {
      if (!(error instanceof Fenced)) throw error;
    });
    this.enlisted.clear();
    this.begunAt = undefined;
  }

  /** Frees the readers that wait behind an open transaction. If this fails, its timeout will. */
  async abort(): Promise<void> {
    if (this.begunAt === undefined) return;
    const end: Request<unknown> = (broker) => broker.endTxn({ ...this.identity, transactionResult: false });
    await this.tellCoordinator(end, { patienceMs: 200 }).catch(() => undefined);
  }

  /** Gives the offset at which each partition's batch starts. */
  private async produce(runs: readonly Append[]): Promise<Map<string, number>> {
    const { transactionalId, producerId, producerEpoch } = this.identity;
    const header = { producerId: BigInt(producerId), producerEpoch, timestamp: Date.now() };
    const batches: (Partition & { bytes: Buffer })[] = [];
    for (const { topic, partition, records } of runs) {
      const key = keyOf({ topic, partition });
      const sequence = this.sequences.get(key) ?? 0;
      this.sequences.set(key, (sequence + records.count) % SEQUENCE_WRAP);
      const bytes = encodeBatch(records, { ...header, sequence });
      const limit = await this.topics.maxBatchBytes(topic);
      if (bytes.length > limit) {
        throw new Failure(
          `A record of ${bytes.length} bytes is too large for ${topic}: raise its max.message.bytes from ${limit}.`,
        );
      }
      batches.push({ topic, partition, bytes });
    }

    const starts = new Map<string, number>();
    await this.attempt(`write to ${[...new Set(runs.map(({ topic }) => topic))].join(', ')}`, async () => {
      const leaders = await this.cluster.byLeader(batches.filter((batch) => !starts.has(keyOf(batch))));
      await allEnded(
        leaders.map(async ([leader, led]) => {
          const { topics } = await this.cluster.call(leader, (_, send) => send(produceRequest(transactionalId, led)));
          for (const { topicName: topic, partitions } of topics) {
            for (const { partition, baseOffset } of partitions)
              starts.set(keyOf({ topic, partition }), Number(baseOffset));
          }
        }),
      );
    });
    return starts;
  }

  private tellCoordinator(request: Request<unknown>, retry?: Retry): Promise<unknown> {
    const { transactionalId } = this.identity;
    const tell = async (): Promise<unknown> =>
      this.cluster.call(await this.cluster.coordinator('transaction', transactionalId), request);
    return this.attempt(`run a transaction of ${transactionalId}`, tell, retry);
  }

  private attempt<Result>(doing: string, step: () => Promise<Result>, retry?: Retry): Promise<Result> {
    const translated = (): Promise<Result> => step().catch((error: unknown) => Promise.reject(this.translate(error)));
    return this.cluster.retry(doing, translated, { once: true, ...retry });
  }

  private translate(error: unknown): unknown {
    const { transactionalId } = this.identity;
    const refusal = refusalOf(error) ?? '';
    if (LOST_STATE.test(refusal))
      return new Unavailable(`Kafka lost track of the writer ${transactionalId} (${refusal}).`);
    if (refusal !== 'INVALID_PRODUCER_EPOCH') return error;
    // Kafka gives the same answer when it has ended a transaction for taking too long.
    return Date.now() - (this.begunAt ?? Infinity) >= this.timeoutMs
      ? new Unavailable(`A transaction of ${transactionalId} was open too long, and Kafka ended it.`)
      : new Fenced(`Another writer has taken over ${transactionalId}.`);
  }
}

/** Like `Promise.all`, but leaves no request under way. Of several faults, one that puts a request in doubt wins. */
export async function allEnded(steps: readonly Promise<unknown>[]): Promise<void> {
  const results = await Promise.allSettled(steps);
  const faults = results.flatMap((result): unknown[] => (result.status === 'rejected' ? [result.reason] : []));
  if (faults.length > 0) throw faults.find((fault) => fault instanceof ConnectionLost && fault.sent) ?? faults[0];
}
