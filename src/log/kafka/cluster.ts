import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, messageOf } from '../../system/errors.js';
import type { Watch } from '../../system/work.js';
import { Unavailable } from '../contract.js';
import { Connection, nameOf, type Request } from './connection.js';
import { ConnectionLost, explained, isPassing, refusalOf } from './faults.js';
import { type Address, createErrorFromCode } from './kafkajs.js';
import { type Metadata, metadataRequest, type Partition } from './requests.js';
import type { Settings } from './settings.js';

const UNKNOWN_TOPIC = 3;
const LEADER_NOT_AVAILABLE = 5;
const SHARED_CONNECTIONS_PER_BROKER = 6;
const PATIENCE_MS = 5 * 60_000;
const TOPIC_NEWS_MS = 10_000;
const WARN_AFTER_MS = 3000;

/** Refusals that come from the right broker. */
const SAME_ROUTE = new Set<string | undefined>(['CONCURRENT_TRANSACTIONS', 'NOT_ENOUGH_REPLICAS']);

export interface Retry {
  readonly patienceMs?: number;
  /** The request must not be sent again while the broker might still carry out the first. */
  readonly once?: boolean;
}

/** Knows which broker serves what, holds the connections, and repeats requests that meet a passing fault. */
export class Cluster {
  private brokers = new Map<number, Address>();
  private readonly leaders = new Map<string, Promise<number[]>>();
  private readonly coordinators = new Map<string, Address>();
  private readonly pools = new Map<string, Connection[]>();
  private closed = false;
  private warned = false;

  constructor(
    readonly settings: Settings,
    readonly watch: Watch,
  ) {}

  /** For requests that a broker answers at once. */
  call<Reply>(address: Address, request: Request<Reply>): Promise<Reply> {
    return this.connection(address, 'shared', SHARED_CONNECTIONS_PER_BROKER).call(request);
  }

  /** For requests that a broker may hold back, and that would so block others on the same connection. */
  callAlone<Reply>(address: Address, request: Request<Reply>, timeoutMs?: number): Promise<Reply> {
    return this.connection(address, 'alone', Infinity).call(request, timeoutMs);
  }

  /** Asks the brokers in turn until one answers. */
  async callAny<Reply>(request: Request<Reply>): Promise<Reply> {
    const addresses = [...this.brokers.values(), ...this.settings.seeds];
    const inUse = (address: Address): number => Number(this.pool(address, 'shared').length > 0);
    let fault: unknown;
    for (const address of addresses.sort((a, b) => inUse(b) - inUse(a))) {
      try {
        return await this.call(address, request);
      } catch (error) {
        if (!(error instanceof ConnectionLost)) throw error;
        fault = error;
      }
    }
    throw fault;
  }

  async metadata(topics: readonly string[] = [], from?: Address): Promise<Metadata> {
    const request: Request<Metadata> = (_, send) => send(metadataRequest(topics));
    const metadata = await (from ? this.call(from, request) : this.callAny(request));
    this.brokers = new Map(metadata.brokers.map(({ nodeId, host, port }) => [nodeId, { host, port }]));
    return metadata;
  }

  /** The id of each partition's leader. A topic that does not exist has none, and is asked for anew next time. */
  leadersOf(topic: string): Promise<number[]> {
    let leaders = this.leaders.get(topic);
    if (!leaders) {
      leaders = this.metadata([topic]).then(({ topicMetadata: [{ topicErrorCode, partitionMetadata }] }) => {
        if (topicErrorCode === UNKNOWN_TOPIC) this.leaders.delete(topic);
        else if (topicErrorCode !== 0) throw createErrorFromCode(topicErrorCode);
        return partitionMetadata.sort((a, b) => a.partitionId - b.partitionId).map(({ leader }) => leader);
      });
      this.leaders.set(topic, leaders);
    }
    return leaders;
  }

  async leader({ topic, partition }: Partition): Promise<Address> {
    const id = (await this.leadersOf(topic)).at(partition);
    if (id === undefined) throw createErrorFromCode(UNKNOWN_TOPIC);
    return this.broker(id);
  }

  /** Sorts partitions by the broker that leads them. */
  async byLeader<Item extends Partition>(items: readonly Item[]): Promise<[Address, Item[]][]> {
    const groups = new Map<string, [Address, Item[]]>();
    for (const item of items) {
      const leader = await this.leader(item);
      if (!groups.get(nameOf(leader))?.[1].push(item)) groups.set(nameOf(leader), [leader, [item]]);
    }
    return [...groups.values()];
  }

  broker(id: number): Address {
    const address = this.brokers.get(id);
    if (!address) throw createErrorFromCode(LEADER_NOT_AVAILABLE);
    return address;
  }

  async coordinator(of: 'group' | 'transaction', id: string): Promise<Address> {
    let address = this.coordinators.get(`${of}/${id}`);
    if (!address) {
      const request = { groupId: id, coordinatorType: of === 'group' ? 0 : 1 };
      const { host, port } = (await this.callAny((broker) => broker.findGroupCoordinator(request))).coordinator;
      this.coordinators.set(`${of}/${id}`, (address = { host, port }));
    }
    return address;
  }

  /** Repeats `attempt` through passing faults, and rejects with `Unavailable` if they last. `doing` follows "to". */
  async retry<Result>(doing: string, attempt: () => Promise<Result>, retry: Retry = {}): Promise<Result> {
    let since: number | undefined;
    let missingSince: number | undefined;
    for (let pauseMs = 1; ; pauseMs = Math.min(pauseMs * 1.5, 500)) {
      try {
        const result = await attempt();
        if (this.warned && since !== undefined) this.reportRecovery();
        return result;
      } catch (error) {
        if (!SAME_ROUTE.has(refusalOf(error))) this.forgetRoutes();
        if (!isPassing(error)) throw explained(error, doing);
        const waitedMs = Date.now() - (since ??= Date.now());
        // Brokers hear of a new topic a moment apart, so its absence must last to be believed.
        if (refusalOf(error) !== 'UNKNOWN_TOPIC_OR_PARTITION') missingSince = undefined;
        else if (Date.now() - (missingSince ??= Date.now()) > TOPIC_NEWS_MS) {
          throw new Failure(`Kafka refused to ${doing}: there is no such topic or partition.`);
        }
        const stopping = this.closed || (this.watch.signal?.aborted && waitedMs > WARN_AFTER_MS);
        const inDoubt = retry.once && error instanceof ConnectionLost && error.sent;
        if (stopping || inDoubt || waitedMs >= (retry.patienceMs ?? PATIENCE_MS)) {
          throw new Unavailable(`Kafka was not available to ${doing}: ${messageOf(error)}`, { cause: error });
        }
        if (waitedMs > WARN_AFTER_MS && error instanceof ConnectionLost) this.reportOutage(error);
        await sleep(pauseMs);
      }
    }
  }

  forgetRoutes(): void {
    this.leaders.clear();
    this.coordinators.clear();
  }

  close(): void {
    this.closed = true;
    for (const connection of [...this.pools.values()].flat()) connection.close();
  }

  private reportOutage(error: Error): void {
    if (!this.warned) this.watch.warn?.(`Waiting for Kafka (${error.message}).`);
    this.warned = true;
  }

  private reportRecovery(): void {
    this.warned = false;
    this.watch.note?.('Kafka answers again.');
  }

  private pool(address: Address, use: string): Connection[] {
    const key = `${nameOf(address)}/${use}`;
    const open = this.pools.get(key)?.filter(({ closed }) => !closed) ?? [];
    this.pools.set(key, open);
    return open;
  }

  private connection(address: Address, use: string, limit: number): Connection {
    if (this.closed) throw new ConnectionLost('the log is closed', false);
    const pool = this.pool(address, use);
    if (pool.length < limit && pool.every(({ load }) => load > 0)) pool.push(new Connection(address, this.settings));
    return pool.reduce((idlest, connection) => (connection.load < idlest.load ? connection : idlest));
  }
}
