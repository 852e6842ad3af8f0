import { Failure } from '../../system/errors.js';
import { assignPartitions } from './assignment.js';
import type { Cluster } from './cluster.js';
import { REQUEST_TIMEOUT_MS } from './connection.js';
import { refusalOf } from './faults.js';
import { type GroupMember, load } from './kafkajs.js';

const PROTOCOL = 'groundstop-sticky-1';

const { MemberMetadata, MemberAssignment } = load<{
  MemberMetadata: {
    encode(metadata: { version: number; topics: string[]; userData: Buffer }): Buffer;
    decode(bytes: Buffer): { userData: Buffer };
  };
  MemberAssignment: {
    encode(assignment: { version: number; assignment: Record<string, number[]> }): Buffer;
    decode(bytes: Buffer): { assignment: Record<string, number[] | undefined> } | null;
  };
}>('consumer/assignerProtocol');

/** `rebalancing`: join again, and work on meanwhile. `dropped`: others may have this member's partitions by now. */
export type Setback = 'rebalancing' | 'dropped';

/** One member's side of Kafka's consumer group protocol, so that the usual tools show who holds what. */
export class Membership {
  private memberId = '';
  private generationId = -1;

  constructor(
    private readonly cluster: Cluster,
    private readonly groupId: string,
    private readonly topic: string,
  ) {}

  /** Takes part in one round of assignment, and gives this member's partitions. */
  join(holds: () => number[]): Promise<number[] | Setback> {
    const { cluster, groupId, topic } = this;
    const sessionTimeout = cluster.settings.sessionTimeoutMs;
    const rebalanceTimeout = 2 * sessionTimeout;
    return this.attempt(async () => {
      const coordinator = await cluster.coordinator('group', groupId);
      const metadata = MemberMetadata.encode({
        version: 0,
        topics: [topic],
        userData: Buffer.from(JSON.stringify(holds())),
      });
      const request = { groupId, sessionTimeout, rebalanceTimeout, groupProtocols: [{ name: PROTOCOL, metadata }] };
      const timeoutMs = rebalanceTimeout + REQUEST_TIMEOUT_MS;
      const { memberId, generationId, members } = await cluster.callAlone(
        coordinator,
        (broker) => broker.joinGroup({ ...request, memberId: this.memberId }),
        timeoutMs,
      );
      [this.memberId, this.generationId] = [memberId, generationId];
      // Only the member that leads this round is told of the others.
      const groupAssignment = members.length > 0 ? await this.assign(members) : [];
      const { memberAssignment } = await cluster.callAlone(
        coordinator,
        (broker) => broker.syncGroup({ groupId, generationId, memberId, groupAssignment }),
        timeoutMs,
      );
      return MemberAssignment.decode(memberAssignment)?.assignment[topic] ?? [];
    });
  }

  heartbeat(): Promise<'stable' | Setback> {
    const { cluster, groupId, memberId, generationId: groupGenerationId } = this;
    return this.attempt(async () => {
      const coordinator = await cluster.coordinator('group', groupId);
      await cluster.callAlone(coordinator, (broker) => broker.heartbeat({ groupId, groupGenerationId, memberId }));
      return 'stable' as const;
    });
  }

  /** Lets the others take over at once. If this fails, they do so when the session runs out. */
  async leave(): Promise<void> {
    const { cluster, groupId, memberId } = this;
    if (memberId === '') return;
    const leave = async (): Promise<unknown> =>
      cluster.call(await cluster.coordinator('group', groupId), (broker) => broker.leaveGroup({ groupId, memberId }));
    await cluster.retry(`leave ${groupId}`, leave, { patienceMs: 500 }).catch(() => undefined);
  }

  private async assign(members: readonly GroupMember[]): Promise<object[]> {
    const claims = members.map(({ memberId, memberMetadata }) => ({
      memberId,
      holds: JSON.parse(MemberMetadata.decode(memberMetadata).userData.toString()) as number[],
    }));
    await this.cluster.leader({ topic: this.topic, partition: 0 });
    const { length } = await this.cluster.leadersOf(this.topic);
    return [...assignPartitions(claims, length)].map(([memberId, partitions]) => ({
      memberId,
      memberAssignment: MemberAssignment.encode({ version: 0, assignment: { [this.topic]: partitions } }),
    }));
  }

  private attempt<Result>(step: () => Promise<Result>): Promise<Result | Setback> {
    const judged = (): Promise<Result | Setback> => step().catch((error: unknown) => this.setbackOf(error));
    return this.cluster.retry(`keep this process in the group ${this.groupId}`, judged, { patienceMs: Infinity });
  }

  private setbackOf(error: unknown): Setback {
    switch (refusalOf(error)) {
      case 'REBALANCE_IN_PROGRESS':
        return 'rebalancing';
      case 'ILLEGAL_GENERATION':
        return 'dropped';
      case 'UNKNOWN_MEMBER_ID':
        this.memberId = '';
        return 'dropped';
      case 'INVALID_SESSION_TIMEOUT':
        throw new Failure(
          "--session-timeout must lie between the brokers' group.min.session.timeout.ms and its maximum.",
        );
      case 'INCONSISTENT_GROUP_PROTOCOL':
        throw new Failure(`Another program uses the consumer group ${this.groupId}. Stop it, or use another --prefix.`);
      default:
        throw error;
    }
  }
}
