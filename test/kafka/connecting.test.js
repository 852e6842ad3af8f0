import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { Unavailable } from '#src/log/contract.js';
import { openLog } from '#src/log/open.js';
import { freePort } from '../../scripts/broker/java.js';
import { startBroker } from '../../scripts/broker/kafka.js';
import { groundstop, scratch } from '../support/cli.js';
import { freshLog, skipWithoutJars } from '../support/kafka.js';
import { append, readAll, TOPICS } from '../support/logContract.js';

const PASSWORD = 'tarmac-secret-7';
/** Nothing here gets as far as a schema. */
const registry = `http://127.0.0.1:${await freePort()}`;

/** Gives the one line that a command prints when it cannot connect. */
async function refusal(flags, code = 1) {
  const started = Date.now();
  const result = await groundstop(['consume', 'scored', '--registry', registry, ...flags]);
  assert.ok(Date.now() - started < 15_000, 'the verdict comes within 15 seconds');
  assert.match(result.stderr, /^groundstop: .*\n$/);
  assert.doesNotMatch(result.stderr, /secret/);
  assert.deepEqual([result.code, result.stdout], [code, '']);
  return result.stderr;
}

describe('without a broker', { concurrency: true }, () => {
  test('a closed port is named in one line', async () => {
    const address = `127.0.0.1:${await freePort()}`;
    assert.match(
      await refusal(['--brokers', address]),
      new RegExp(`Cannot reach Kafka at ${address}: connection refused`),
    );
  });

  test('a port that takes the call and says nothing is given up on', async (t) => {
    const server = createServer((socket) => socket.on('error', () => undefined).resume()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    t.after(() => server.close());
    assert.match(await refusal(['--brokers', `127.0.0.1:${server.address().port}`]), /no answer/);
  });

  test('options that cannot work are refused by the name of their flag', async () => {
    const brokers = [`127.0.0.1:${await freePort()}`];
    for (const [options, message] of [
      [{ registry: undefined }, /--brokers needs --registry/],
      [{ registry: 'registry:8081' }, /--registry takes a URL/],
      [{ brokers: ['ops:secret@kafka:9092'] }, /--brokers takes host:port.*"…@kafka:9092"/],
      [{ prefix: 'my team/' }, /--prefix/],
      [{ saslUsername: 'ops' }, /GROUNDSTOP_SASL_PASSWORD/],
      [{ saslUsername: 'ops', saslPassword: 'x', saslMechanism: 'gssapi' }, /--sasl-mechanism must be/],
      [{ tlsCa: join(scratch(), 'none.pem') }, /--tls-ca cannot be read/],
      [{ tlsCert: 'client.pem' }, /--tls-cert and --tls-key go together/],
    ]) {
      await assert.rejects(openLog({ brokers, registry, ...options }, 'read'), { name: 'InputError', message });
    }
  });

  test('--help shows no secret from the environment', async () => {
    const env = { ...process.env, GROUNDSTOP_SASL_PASSWORD: PASSWORD, GROUNDSTOP_REGISTRY_AUTH: `ops:${PASSWORD}` };
    const { stdout } = await groundstop(['consume', '--help'], { env });
    assert.match(stdout, /--sasl-password/);
    assert.ok(!stdout.includes(PASSWORD));
  });
});

describe('with a broker that asks for TLS and logins', { skip: skipWithoutJars() }, () => {
  const folder = scratch();
  const [cert, key, both] = ['cert.pem', 'key.pem', 'both.pem'].map((name) => join(folder, name));
  let broker, listeners;
  const at = (protocol) => `127.0.0.1:${listeners[protocol]}`;

  before(async () => {
    const subject = ['-subj', '/CN=broker', '-addext', 'subjectAltName=IP:127.0.0.1'];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject],
      { stdio: 'pipe' },
    );
    writeFileSync(both, `${readFileSync(key)}${readFileSync(cert)}`);
    listeners = { SSL: await freePort(), SASL_SSL: await freePort(), SASL_PLAINTEXT: await freePort() };
    const modules = 'org.apache.kafka.common.security';
    const logins = ['sasl_ssl', 'sasl_plaintext'].flatMap((name) => [
      [
        `listener.name.${name}.plain.sasl.jaas.config`,
        `${modules}.plain.PlainLoginModule required user_ops="${PASSWORD}";`,
      ],
      ...[256, 512].map((bits) => [
        `listener.name.${name}.scram-sha-${bits}.sasl.jaas.config`,
        `${modules}.scram.ScramLoginModule required;`,
      ]),
    ]);
    broker = await startBroker({
      listeners,
      users: [256, 512].map((bits) => ({ mechanism: `SCRAM-SHA-${bits}`, name: 'ops', password: PASSWORD })),
      settings: {
        'ssl.keystore.type': 'PEM',
        'ssl.keystore.location': both,
        'ssl.truststore.type': 'PEM',
        'ssl.truststore.location': cert,
        'ssl.client.auth': 'required',
        'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
        ...Object.fromEntries(logins),
      },
    });
  });
  after(() => broker?.stop());

  async function opened(t, address, more, watch) {
    const log = await openLog({ ...freshLog(address, registry).options, partitions: 1, ...more }, 'write', watch);
    t.after(() => log.close());
    await log.ensureTopics(TOPICS);
    return log;
  }

  const login = (saslMechanism) => ({ saslMechanism, saslUsername: 'ops', saslPassword: PASSWORD });
  for (const [title, protocol, options] of [
    ['TLS with a client certificate', 'SSL', { tlsCa: cert, tlsCert: cert, tlsKey: key }],
    ['PLAIN over TLS', 'SASL_SSL', { tlsCa: cert, ...login(undefined) }],
    ['SCRAM-SHA-512 over TLS', 'SASL_SSL', { tlsCa: cert, ...login('SCRAM-SHA-512') }],
    ['SCRAM-SHA-256 without TLS', 'SASL_PLAINTEXT', login('scram-sha-256')],
  ]) {
    test(`records go there and back by ${title}`, async (t) => {
      const log = await opened(t, at(protocol), options);
      const writer = await log.writer('w');
      await log.share('g', 'legs', () => writer.commit({ appends: [append('legs', 0, [['a', '1']])] }));
      assert.deepEqual((await readAll(log, 'legs', 0)).pairs, [['a', '1']]);
    });
  }

  describe('one line says what to change', { concurrency: 3 }, () => {
    const wrong = ['--tls-ca', cert, '--sasl-username', 'ops', '--sasl-password', 'wrong-secret'];
    for (const [title, protocol, flags, line] of [
      ['a wrong PLAIN password', 'SASL_SSL', wrong, /refused the login of "ops"/],
      [
        'a wrong SCRAM password',
        'SASL_SSL',
        [...wrong, '--sasl-mechanism', 'scram-sha-512'],
        /refused the login of "ops"/,
      ],
      ['no login', 'SASL_PLAINTEXT', [], /needs --tls or --sasl-username/],
      ['no TLS', 'SSL', [], /needs --tls/],
      ['an unknown certificate authority', 'SASL_SSL', ['--tls'], /self.signed certificate.*--tls-ca/],
      ['no client certificate', 'SSL', ['--tls-ca', cert], /--tls-cert/],
    ]) {
      test(`for ${title}`, async () => assert.match(await refusal(['--brokers', at(protocol), ...flags]), line));
    }
  });

  test('reads wait through a crash of the broker, and a new writer goes on after it', async (t) => {
    const log = await opened(t, at('SASL_PLAINTEXT'), login('scram-sha-256'));
    const writer = await log.writer('w');
    await writer.commit({ appends: [append('legs', 0, [['a', '1']])] });
    let restarted;
    const seal = () => {
      restarted = broker.restart('SIGKILL');
      return [append('marks', 0, [['torn', '2']])];
    };
    // The broker dies in mid-transaction. That commit either gets through whole or is reported as in doubt.
    const outcome = await writer
      .commit({ appends: [append('legs', 0, [['torn', '2']])], seal })
      .catch((error) => error);
    assert.ok(outcome === undefined || outcome instanceof Unavailable, outcome);
    assert.ok((await log.read({ topic: 'legs', partition: 0, offset: 0 })).records.count > 0);
    await restarted;
    await (await log.writer('w')).commit({ appends: [append('legs', 0, [['b', '3']])] });
    const { pairs: torn } = await readAll(log, 'marks', 0);
    assert.deepEqual((await readAll(log, 'legs', 0)).pairs, [['a', '1'], ...torn, ['b', '3']]);
    assert.ok(outcome !== undefined || torn.length === 1);
  });
});
