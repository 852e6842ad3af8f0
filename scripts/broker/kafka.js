import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { accepts, freePort, LOOPBACK, QUICK_START, serverFolder, startServer } from './java.js';
import { kafkaClassPath } from './maven.js';

const SMALL_CLUSTER = {
  'process.roles': 'broker,controller',
  'controller.listener.names': 'CONTROLLER',
  'inter.broker.listener.name': 'PLAINTEXT',
  'listener.security.protocol.map':
    'CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_PLAINTEXT:SASL_PLAINTEXT,SASL_SSL:SASL_SSL',
  'auto.create.topics.enable': false,
  'offsets.topic.num.partitions': 2,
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

/** Formats a node's folder, and gives the way to start it. */
async function prepareNode(ports, properties, { clusterId, users = [], javaFlags = QUICK_START }) {
  const classPath = await kafkaClassPath();
  const folder = serverFolder();
  const file = join(folder, 'server.properties');
  const listeners = Object.entries(ports)
    .map(([name, port]) => `${name}://${LOOPBACK}:${port}`)
    .join();
  const all = { ...properties, listeners, 'advertised.listeners': listeners, 'log.dirs': 'data' };
  writeFileSync(
    file,
    Object.entries(all)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );

  const accounts = users.map(({ mechanism, name, password }) => `-S=${mechanism}=[name=${name},password=${password}]`);
  const format = ['kafka.tools.StorageTool', 'format', '-t', clusterId, '-c', file, ...accounts];
  await promisify(execFile)('java', [...QUICK_START, '-cp', classPath, ...format], { cwd: folder }).catch((error) => {
    throw new Error(`Kafka could not format its folder. It needs Java 17 or later.\n${error.message}`);
  });
  const args = ['-Xmx512m', ...javaFlags, '-cp', classPath, 'kafka.Kafka', file];
  return () => startServer('Kafka', args, folder, () => accepts(ports.PLAINTEXT));
}

/**
 * Starts Apache Kafka on loopback, with its data in temporary folders. For a single node, `port` is its port and
 * `listeners` maps more security protocols to theirs. `users` are SCRAM accounts.
 */
export async function startBroker({ nodes = 1, port, listeners, settings, ...options } = {}) {
  const ports = [];
  while (ports.length < nodes)
    ports.push({ PLAINTEXT: await freePort(port), ...listeners, CONTROLLER: await freePort() });
  const copies = Math.min(3, nodes);
  const shared = {
    ...SMALL_CLUSTER,
    'controller.quorum.voters': ports.map(({ CONTROLLER }, id) => `${id}@${LOOPBACK}:${CONTROLLER}`).join(),
    'offsets.topic.replication.factor': copies,
    'transaction.state.log.replication.factor': copies,
    'transaction.state.log.min.isr': Math.min(2, copies),
    'min.insync.replicas': Math.min(2, copies),
    ...settings,
  };
  // An id that began with a dash would be taken for a flag.
  const clusterId = `A${randomBytes(16).toString('base64url').slice(1)}`;
  const starts = await Promise.all(
    ports.map((own, id) => prepareNode(own, { ...shared, 'node.id': id }, { clusterId, ...options })),
  );
  const stops = await Promise.all(starts.map((start) => start()));
  let turn = 0;
  return {
    address: ports.map(({ PLAINTEXT }) => `${LOOPBACK}:${PLAINTEXT}`).join(),
    stop: () => Promise.all(stops.map((stop) => stop())),
    /** Ends a node with the signal, and starts it again on the same data. The nodes take turns. */
    async restart(signal = 'SIGTERM') {
      const id = turn++ % nodes;
      await stops[id](signal);
      stops[id] = await starts[id]();
    },
  };
}
