import type { Command } from 'commander';
import { DEFAULT_DATA_DIR, DEFAULT_PREFIX } from '../log/options.js';
import { commaList, duration, positiveInteger } from './values.js';

/** Adds the flags of `LogOptions`, under the same names. */
export function addLogOptions(command: Command): void {
  command
    .optionsGroup('The log:')
    .option('--data-dir <dir>', `folder of the embedded log and the working state (default: ${DEFAULT_DATA_DIR})`)
    .option('--prefix <text>', `put before each topic's name (default: ${DEFAULT_PREFIX})`)
    .option('--partitions <n>', 'partitions of new topics', positiveInteger)
    .optionsGroup('Kafka:')
    .option('--brokers <host:port,...>', 'use Kafka instead of the embedded log', commaList)
    .option('--registry <url>', 'the Schema Registry that goes with --brokers')
    .option('--registry-auth <user:password>', 'basic authentication for the registry')
    .option('--replication-factor <n>', 'copies of new topics (default: up to 3)', positiveInteger)
    .option('--session-timeout <duration>', 'silence after which others take over (default: 10s)', duration)
    .option('--tls', 'encrypt the connections to the brokers')
    .option('--tls-ca <file>', 'certificate authority to trust, as PEM')
    .option('--tls-cert <file>', 'client certificate, as PEM')
    .option('--tls-key <file>', "the client certificate's key, as PEM")
    .option('--sasl-mechanism <name>', 'plain (default), scram-sha-256 or scram-sha-512')
    .option('--sasl-username <name>', 'log in to the brokers')
    .option('--sasl-password <text>', 'better given in the environment');
}
