import { InputError } from '../../system/errors.js';
import type { TopicSpec } from '../contract.js';
import type { LogOptions } from '../options.js';
import type { Cluster } from './cluster.js';
import { refusalOf } from './faults.js';

const DEFAULT_PARTITIONS = 6;
const TOPIC_RESOURCE = 2;
const MINUTE_MS = 60_000;

/** The settings of a new topic. */
function configOf({ cleanup, churns }: TopicSpec): Record<string, string | number> {
  // A fitted model is one record, and can pass the brokers' usual limit of 1 MB.
  const all = { 'cleanup.policy': cleanup, 'max.message.bytes': 8 << 20 };
  if (cleanup === 'delete') return { ...all, 'retention.ms': 30 * 24 * 60 * MINUTE_MS };
  // The newest segment is never compacted, and each start reads these topics whole.
  if (churns)
    return { ...all, 'segment.ms': 10 * MINUTE_MS, 'segment.bytes': 64 << 20, 'min.cleanable.dirty.ratio': 0.1 };
  // A restart reads a short stretch of its inputs again, and must find it as it was.
  return { ...all, 'min.compaction.lag.ms': 60 * MINUTE_MS };
}

/** Creates and checks topics. Their names here have their prefix. */
export class Topics {
  private readonly configs = new Map<string, Map<string, string>>();
  private shared?: { readonly count: number; readonly source: string };

  constructor(
    private readonly cluster: Cluster,
    private readonly options: Pick<LogOptions, 'partitions' | 'replicationFactor'>,
  ) {
    if (options.partitions) this.shared = { count: options.partitions, source: '--partitions asks for' };
  }

  async partitions(topic: string): Promise<number> {
    return (await this.cluster.retry(`describe ${topic}`, () => this.cluster.leadersOf(topic))).length;
  }

  async maxBatchBytes(topic: string): Promise<number> {
    return Number((await this.config(topic)).get('max.message.bytes'));
  }

  /** Checks all that exist before it creates any, so that a refusal leaves nothing behind. */
  async ensure(specs: readonly TopicSpec[]): Promise<void> {
    const missing: TopicSpec[] = [];
    for (const spec of specs) {
      if ((await this.partitions(spec.name)) > 0) await this.check(spec);
      else missing.push(spec);
    }
    await Promise.all(missing.map((spec) => this.create(spec)));
    // Another process may have been first, with other settings.
    for (const spec of missing) await this.check(spec);
  }

  private async check({ name, partitions, cleanup }: TopicSpec): Promise<void> {
    const count = await this.partitions(name);
    const wanted =
      partitions === 'one' ? { count: 1, source: 'it must have' } : (this.shared ??= { count, source: `${name} has` });
    if (count !== wanted.count) {
      throw new InputError(
        `The topic ${name} has ${count} partition${count === 1 ? '' : 's'}, but ${wanted.source} ${wanted.count}. ` +
          `${wanted.source.startsWith('--') ? 'Leave out --partitions' : 'Create the topic anew'}, or use another --prefix.`,
      );
    }
    const policy = (await this.config(name)).get('cleanup.policy');
    if (policy !== cleanup) {
      const harm = cleanup === 'compact' ? 'old records that are still needed' : 'all but the last record of each key';
      throw new InputError(
        `The topic ${name} has cleanup.policy=${policy}, so Kafka would delete ${harm}. ` +
          `Set cleanup.policy=${cleanup} on it, or use another --prefix.`,
      );
    }
  }

  private async create(spec: TopicSpec): Promise<void> {
    const { cluster } = this;
    const topic = spec.name;
    const numPartitions = spec.partitions === 'one' ? 1 : (this.shared?.count ?? DEFAULT_PARTITIONS);
    const configEntries = Object.entries(configOf(spec)).map(([name, value]) => ({ name, value: String(value) }));
    await cluster.retry(`create the topic ${topic}`, async () => {
      const { brokers, controllerId } = await cluster.metadata();
      const replicationFactor = this.options.replicationFactor ?? Math.min(3, brokers.length);
      const request = { topics: [{ topic, numPartitions, replicationFactor, configEntries }], timeout: 15_000 };
      try {
        await cluster.call(cluster.broker(controllerId), (broker) => broker.createTopics(request));
      } catch (error) {
        if (refusalOf(error) === 'INVALID_REPLICATION_FACTOR') {
          throw new InputError(
            `--replication-factor is ${replicationFactor}, but Kafka has ${brokers.length} broker(s).`,
          );
        }
        if (refusalOf(error) !== 'TOPIC_ALREADY_EXISTS') throw error;
      }
    });
    await cluster.retry(`create the topic ${topic}`, () => cluster.leader({ topic, partition: 0 }));
  }

  private async config(name: string): Promise<Map<string, string>> {
    let config = this.configs.get(name);
    if (!config) {
      const request = {
        resources: [{ type: TOPIC_RESOURCE, name, configNames: ['cleanup.policy', 'max.message.bytes'] }],
      };
      const { resources } = await this.cluster.retry(`describe ${name}`, () =>
        this.cluster.callAny((broker) => broker.describeConfigs(request)),
      );
      config = new Map(resources[0].configEntries.map(({ configName, configValue }) => [configName, configValue]));
      this.configs.set(name, config);
    }
    return config;
  }
}
