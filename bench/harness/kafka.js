import { startBroker } from '../../scripts/broker/kafka.js';
import { startRegistry } from '../../scripts/broker/registry.js';
import { needPrograms } from './places.js';

/** Starts a broker and a registry. `logAt(prefix)` gives a log on them, as options and as flags. */
export async function startKafka() {
  needPrograms('java', 'mvn');
  console.error('Starting Kafka and the registry');
  const [broker, registry] = await Promise.all([startBroker({ javaFlags: [] }), startRegistry()]);
  return {
    logAt: (prefix) => ({
      options: { brokers: [broker.address], registry: registry.url, prefix },
      flags: ['--brokers', broker.address, '--registry', registry.url, '--prefix', prefix],
    }),
    stop: () => Promise.all([broker.stop(), registry.stop()]),
  };
}
