import type { Command } from 'commander';
import { DEFAULT_DATA_DIR, DEFAULT_PREFIX } from '../log/options.js';
import { commaList, positiveInteger } from './values.js';

/** Adds the flags of `LogOptions`, under the same names. */
export function addLogOptions(command: Command): void {
  command
    .optionsGroup('The log:')
    .option('--data-dir <dir>', `folder of the embedded log and the working state (default: ${DEFAULT_DATA_DIR})`)
    .option('--prefix <text>', `put before each topic's name (default: ${DEFAULT_PREFIX})`)
    .option('--partitions <n>', 'partitions of new topics', positiveInteger)
    .option('--brokers <host:port,...>', 'use Kafka instead of the embedded log', commaList)
    .option('--registry <url>', 'the Schema Registry that goes with --brokers');
}
