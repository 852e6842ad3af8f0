import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { accepts, freePort, LOOPBACK, QUICK_START, serverFolder, startServer } from './java.js';
import { kafkaClassPath } from './maven.js';

const SINGLE_NODE = {
  'process.roles': 'broker,controller',
  'node.id': 1,
  'controller.listener.names': 'CONTROLLER',
  'inter.broker.listener.name': 'PLAINTEXT',
  'listener.security.protocol.map':
    'CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_PLAINTEXT:SASL_PLAINTEXT,SASL_SSL:SASL_SSL',
  'auto.create.topics.enable': false,
  'offsets.topic.replication.factor': 1,
  'offsets.topic.num.partitions': 2,
  'transaction.state.log.replication.factor': 1,
  'transaction.state.log.min.isr': 1,
  'transaction.state.log.num.partitions': 2,
  'transaction.abort.timed.out.transaction.cleanup.interval.ms': 1000,
  'group.initial.rebalance.delay.ms': 0,
  'group.min.session.timeout.ms': 1000,
  // After a crash, the broker may register again only once its old session has run out.
  'broker.session.timeout.ms': 4000,
  'broker.heartbeat.interval.ms': 500,
  'log.cleaner.backoff.ms': 1000,
  'log.cleaner.dedupe.buffer.size': 32 << 20,
};

/**
 * Starts Apache Kafka on loopback, with its data in a temporary folder.
 * `listeners` maps more security protocols to their ports, and `users` are SCRAM accounts.
 */
export async function startBroker({ port, listeners = {}, settings = {}, users = [], javaFlags = QUICK_START } = {}) {
  const classPath = await kafkaClassPath();
  const folder = serverFolder();
  const ports = { PLAINTEXT: await freePort(port), ...listeners, CONTROLLER: await freePort() };
  const addresses = Object.entries(ports).map(([name, number]) => `${name}://${LOOPBACK}:${number}`);
  const properties = {
    ...SINGLE_NODE,
    'log.dirs': join(folder, 'data').replaceAll('\\', '/'),
    listeners: addresses.join(','),
    'advertised.listeners': addresses.join(','),
    'controller.quorum.voters': `1@${LOOPBACK}:${ports.CONTROLLER}`,
    ...settings,
  };
  const file = join(folder, 'server.properties');
  const lines = Object.entries(properties).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(file, lines.join(''));

  const clusterId = `A${randomBytes(16).toString('base64url').slice(1)}`;
  const accounts = users.map(({ mechanism, name, password }) => `-S=${mechanism}=[name=${name},password=${password}]`);
  const format = ['kafka.tools.StorageTool', 'format', '-t', clusterId, '-c', file, ...accounts];
  await promisify(execFile)('java', [...QUICK_START, '-cp', classPath, ...format]).catch((error) => {
    throw new Error(`Kafka could not format its folder. It needs Java 17 or later.\n${error.message}`);
  });

  const args = ['-Xmx512m', ...javaFlags, '-cp', classPath, 'kafka.Kafka', file];
  const start = () => startServer('Kafka', args, folder, () => accepts(ports.PLAINTEXT));
  let stop = await start();
  return {
    address: `${LOOPBACK}:${ports.PLAINTEXT}`,
    stop: () => stop(),
    /** Ends the broker with the signal, and starts it again on the same data. */
    async restart(signal = 'SIGTERM') {
      await stop(signal);
      stop = await start();
    },
  };
}
