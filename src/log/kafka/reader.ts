import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, messageOf } from '../../system/errors.js';
import type { Fetched, Position } from '../contract.js';
import { NO_RECORDS } from '../records.js';
import type { Cluster } from './cluster.js';
import { decodeBatches } from './decodeBatches.js';
import { type Address, createErrorFromCode } from './kafkajs.js';
import {
  byTopic,
  type FetchedPartition,
  fetchRequest,
  keyOf,
  type Partition,
  READ_COMMITTED,
  READ_UNCOMMITTED,
} from './requests.js';

const FETCH_BYTES = 1 << 20;
/** A poll cannot be called back, so it is kept short. */
const POLL_MS = 500;
/** Enough for what a live stream brings at once. Whoever waits may not want a backlog at all. */
const POLL_BYTES = 64 << 10;
/** Checks for the end of open transactions come ever slower: these many take about 2 s, and 10 s. */
const QUICK_CHECKS = 20;
const CHECKS_TO_WARN = 50;
/** What a poll brought serves the read that follows it at once. A later read asks anew, and gets all that there is. */
const ARRIVAL_LIFE_MS = 50;
const OFFSET_OUT_OF_RANGE = 1;
const EARLIEST = -2;
const LATEST = -1;

/** Reads committed records from any offset, with no consumer group. Topic names here have their prefix. */
export class Reader {
  private readonly polls = new Map<string, Promise<boolean>>();
  private readonly arrivals = new Map<string, { offset: number; reply: FetchedPartition; until: number }>();

  constructor(private readonly cluster: Cluster) {}

  async read(from: Position): Promise<Fetched> {
    const reply = this.takeArrival(from) ?? (await this.fetch(from));
    if (reply.errorCode === OFFSET_OUT_OF_RANGE) return this.readOutOfRange(from);
    try {
      return decodeBatches(reply.batches, reply.aborted, from.offset);
    } catch (error) {
      throw new Failure(`${keyOf(from)} cannot be read from offset ${from.offset}: ${messageOf(error)}.`);
    }
  }

  /**
   * A commit can lie behind another writer's transaction that is still open, where readers cannot see it yet.
   * So this waits for the transactions that are open now to end.
   */
  async ends(topic: string, partitions: number): Promise<number[]> {
    const all = Array.from({ length: partitions }, (_, partition) => ({ topic, partition }));
    const lastStable = (): Promise<number[]> => this.offsets(all, LATEST, READ_COMMITTED);
    const [written, first] = await Promise.all([this.offsets(all, LATEST, READ_UNCOMMITTED), lastStable()]);
    let stable = first;
    for (let checks = 1; stable.some((end, i) => end < written[i]); checks++) {
      if (checks > QUICK_CHECKS) this.cluster.watch.signal?.throwIfAborted();
      if (checks === CHECKS_TO_WARN)
        this.cluster.watch.warn?.(`Waiting for a producer's open transaction on ${topic}.`);
      await sleep(Math.min(1.5 ** checks, 250));
      stable = await lastStable();
    }
    return stable;
  }

  async waitForGrowth(positions: readonly Position[], timeoutMs: number, signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return;
    let over = false;
    let wake!: () => void;
    const woken = new Promise<void>((resolve) => (wake = resolve));
    const timer = setTimeout(wake, Math.min(timeoutMs, 2 ** 31 - 1));
    signal?.addEventListener('abort', wake);

    const watch = async ([leader, led]: [Address, Position[]]): Promise<void> => {
      while (!over && !(await this.poll(leader, led)));
      wake();
    };
    this.cluster
      .byLeader(lowestOfEach(positions))
      .then((leaders) => Promise.all(leaders.map(watch)))
      .catch(() => {
        // The read that follows will wait out the fault, or report it.
        this.cluster.forgetRoutes();
        setTimeout(wake, 100).unref();
      });

    await woken;
    over = true;
    clearTimeout(timer);
    signal?.removeEventListener('abort', wake);
  }

  /** Whether anything came. A wait that ended early leaves its poll open, and the next wait takes that one up. */
  private poll(leader: Address, positions: readonly Position[]): Promise<boolean> {
    const key = positions.map((position) => `${keyOf(position)}@${position.offset}`).join();
    let poll = this.polls.get(key);
    if (!poll) {
      poll = this.cluster
        .callAlone(leader, (_, send) => send(fetchRequest(positions, POLL_BYTES, POLL_MS)))
        .then(({ partitions }) => this.keepArrivals(positions, partitions))
        .finally(() => this.polls.delete(key));
      this.polls.set(key, poll);
    }
    return poll;
  }

  private keepArrivals(positions: readonly Position[], replies: readonly FetchedPartition[]): boolean {
    const failed = replies.find(({ errorCode }) => errorCode !== 0);
    if (failed) throw createErrorFromCode(failed.errorCode);
    const grown = replies.filter(({ batches }) => batches.length > 0);
    for (const reply of grown) {
      const { offset } = positions.find((position) => keyOf(position) === keyOf(reply))!;
      this.arrivals.set(keyOf(reply), { offset, reply, until: performance.now() + ARRIVAL_LIFE_MS });
    }
    return grown.length > 0;
  }

  private takeArrival(from: Position): FetchedPartition | undefined {
    const arrival = this.arrivals.get(keyOf(from));
    if (arrival?.offset !== from.offset) return undefined;
    this.arrivals.delete(keyOf(from));
    return performance.now() < arrival.until ? arrival.reply : undefined;
  }

  private fetch(from: Position): Promise<FetchedPartition> {
    return this.cluster.retry(`read ${keyOf(from)}`, async () => {
      const leader = await this.cluster.leader(from);
      const { partitions } = await this.cluster.call(leader, (_, send) => send(fetchRequest([from], FETCH_BYTES, 0)));
      const [{ errorCode }] = partitions;
      if (errorCode !== 0 && errorCode !== OFFSET_OUT_OF_RANGE) throw createErrorFromCode(errorCode);
      return partitions[0];
    });
  }

  private async readOutOfRange(from: Position): Promise<Fetched> {
    const [start] = await this.offsets([from], EARLIEST, READ_UNCOMMITTED);
    if (from.offset >= start) return { records: NO_RECORDS, offsets: new Float64Array(), next: from.offset };
    if (from.offset > 0) {
      this.cluster.watch.warn?.(`Kafka has deleted offsets ${from.offset} to ${start - 1} of ${keyOf(from)} unread.`);
    }
    return this.read({ ...from, offset: start });
  }

  private offsets(partitions: readonly Partition[], timestamp: number, isolationLevel: number): Promise<number[]> {
    return this.cluster.retry(`tell the offsets of ${partitions[0]?.topic}`, async () => {
      const found = new Map<string, number>();
      const ask = async ([leader, led]: [Address, Partition[]]): Promise<void> => {
        const topics = byTopic(led, ({ partition }) => ({ partition, timestamp }));
        const reply = await this.cluster.call(leader, (broker) => broker.listOffsets({ isolationLevel, topics }));
        for (const { topic, partitions } of reply.responses) {
          for (const { partition, offset } of partitions) found.set(keyOf({ topic, partition }), Number(offset));
        }
      };
      await Promise.all((await this.cluster.byLeader(partitions)).map(ask));
      return partitions.map((partition) => found.get(keyOf(partition))!);
    });
  }
}

/** A fetch can name a partition only once. */
function lowestOfEach(positions: readonly Position[]): Position[] {
  const highestFirst = positions.toSorted((a, b) => b.offset - a.offset);
  return [...new Map(highestFirst.map((position) => [keyOf(position), position])).values()];
}
