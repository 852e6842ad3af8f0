// Kafka clients that are not ours.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import kafkajs from 'kafkajs';
import { PYTHON } from '../support/cli.js';
import { skipUnless, works } from '../support/needs.js';

export function skipWithoutPython() {
  const present = works(PYTHON, '-c', 'import confluent_kafka');
  return skipUnless(present, 'examples/python/requirements.txt in a venv at .cache/python');
}

export function python(args, { input, env } = {}) {
  const running = promisify(execFile)(PYTHON, args, { env: { ...process.env, ...env } });
  running.child.stdin.end(input);
  return running;
}

export function environmentOf({ brokers, registry, prefix }) {
  return { GROUNDSTOP_BROKERS: brokers.join(), GROUNDSTOP_REGISTRY: registry, GROUNDSTOP_PREFIX: prefix };
}

/** Runs `use` with kafkajs's public `admin` or `producer`. */
export async function withKafkajs({ brokers }, role, use, settings) {
  const client = new kafkajs.Kafka({ brokers, logLevel: kafkajs.logLevel.NOTHING })[role](settings);
  await client.connect();
  try {
    return await use(client);
  } finally {
    await client.disconnect();
  }
}

/** The member ids of a consumer group once it is stable, else undefined. */
export async function stableMembers(options, group) {
  const { groups } = await withKafkajs(options, 'admin', (admin) => admin.describeGroups([options.prefix + group]));
  return groups[0].state === 'Stable' ? groups[0].members.map(({ memberId }) => memberId) : undefined;
}
