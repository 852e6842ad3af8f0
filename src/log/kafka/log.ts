import { InputError } from '../../system/errors.js';
import type { Watch } from '../../system/work.js';
import type { Log, Position } from '../contract.js';
import { DEFAULT_PREFIX, type LogOptions } from '../options.js';
import { Cluster } from './cluster.js';
import { makeFirstContact } from './firstContact.js';
import { Membership } from './membership.js';
import { TransactionalProducer } from './producer.js';
import { Reader } from './reader.js';
import { Registry } from './registry.js';
import { settingsOf } from './settings.js';
import { Sharing } from './share.js';
import { Topics } from './topics.js';
import { KafkaWriter } from './writer.js';

/** Opens the log on Apache Kafka. The prefix goes before each topic, consumer group and transactional id. */
export async function openKafkaLog(options: LogOptions, watch: Watch = {}): Promise<Log> {
  const { prefix = DEFAULT_PREFIX } = options;
  if (!/^[\w.-]{0,200}$/.test(prefix)) {
    throw new InputError(
      '--prefix can hold only what Kafka allows in a topic name: letters, digits, ".", "_" and "-".',
    );
  }
  const settings = settingsOf(options);
  const schemas = new Registry(options, prefix, settings.tls, watch);
  const cluster = new Cluster(settings, watch);
  try {
    await makeFirstContact(cluster);
  } catch (error) {
    cluster.close();
    throw error;
  }

  const topics = new Topics(cluster, options);
  const reader = new Reader(cluster);
  const prefixed = ({ topic, partition, offset }: Position): Position => ({ topic: prefix + topic, partition, offset });
  const heartbeatMs = Math.min(500, settings.sessionTimeoutMs / 10);

  return {
    schemas,
    ensureTopics: (specs) => topics.ensure(specs.map((spec) => ({ ...spec, name: prefix + spec.name }))),
    partitions: (topic) => topics.partitions(prefix + topic),
    ends: async (topic) => reader.ends(prefix + topic, await topics.partitions(prefix + topic)),
    read: (from) => reader.read(prefixed(from)),
    waitForGrowth: (positions, timeoutMs, signal) => reader.waitForGrowth(positions.map(prefixed), timeoutMs, signal),
    writer: async (id) => new KafkaWriter(await TransactionalProducer.start(cluster, topics, prefix + id), prefix),
    share: (group, topic, work, signal) =>
      new Sharing(new Membership(cluster, prefix + group, prefix + topic), work, heartbeatMs).run(signal),
    async close() {
      schemas.close();
      cluster.close();
    },
  };
}
