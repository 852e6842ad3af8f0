import { randomBytes } from 'node:crypto';
import { after } from 'node:test';
import { startBroker } from '../../scripts/broker/kafka.js';
import { startRegistry } from '../../scripts/broker/registry.js';
import { scratch } from './cli.js';
import { skipUnless, works } from './needs.js';

const hasJava = works('java', '-version') && works('mvn', '--version');

/** For tests that restart or configure the broker, and so must start it from the jars. */
export const skipWithoutJars = () => skipUnless(hasJava, 'Java 17 and Maven');

async function startContainer() {
  const { KafkaContainer } = await import('@testcontainers/kafka');
  const container = await new KafkaContainer('confluentinc/cp-kafka:8.0.0').start();
  return { address: `${container.getHost()}:${container.getMappedPort(9093)}`, stop: () => container.stop() };
}

async function startRegistryContainer() {
  const { GenericContainer, Wait } = await import('testcontainers');
  const container = await new GenericContainer('apicurio/apicurio-registry-mem:2.3.1.Final')
    .withEnvironment({ REGISTRY_RULES_GLOBAL_COMPATIBILITY: 'BACKWARD' })
    .withExposedPorts(8080)
    .withWaitStrategy(Wait.forHttp('/apis/ccompat/v6/subjects', 8080))
    .start();
  const url = `http://${container.getHost()}:${container.getMappedPort(8080)}/apis/ccompat/v6`;
  return { url, stop: () => container.stop() };
}

/** Log options for a prefix and a state folder that no other test has, and the same as flags. */
export function freshLog(address, registry) {
  const prefix = `test-${randomBytes(4).toString('hex')}.`;
  const dataDir = scratch();
  return {
    options: { brokers: address.split(','), registry, prefix, dataDir },
    flags: ['--brokers', address, '--registry', registry, '--prefix', prefix, '--data-dir', dataDir],
  };
}

/**
 * A broker and a registry for one test file, stopped when it ends: those that KAFKA_BROKERS and SCHEMA_REGISTRY_URL
 * name, else containers, else local ones from the jars. Await it at the top of the file, and pass `skip` to the tests.
 */
export async function useKafka() {
  const { KAFKA_BROKERS: address, SCHEMA_REGISTRY_URL: url } = process.env;
  const hasDocker = !(address && url) && works('docker', 'info');
  const need = 'KAFKA_BROKERS and SCHEMA_REGISTRY_URL, or Docker, or Java 17 and Maven';
  const skip = skipUnless((address && url) || hasDocker || hasJava, need);
  if (skip) return { skip };

  const [broker, registry] = await Promise.all([
    address ? { address } : hasDocker ? startContainer() : startBroker(),
    url ? { url } : hasDocker ? startRegistryContainer() : startRegistry(),
  ]);
  after(() => Promise.all([broker.stop?.(), registry.stop?.()]));
  return { skip, broker, registry, fresh: () => freshLog(broker.address, registry.url) };
}
