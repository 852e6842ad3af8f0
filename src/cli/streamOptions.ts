import { Option } from 'commander';
import type { Command } from 'commander';
import type { Settings } from '../runtime/settings.js';
import { duration, port } from './values.js';

/** Adds the flags that `run` and `stream` share. */
export function addScoringOptions(command: Command): Command {
  return command
    .option('--lead <duration>', 'score this long before the scheduled departure, as in 2h (default: 0)', duration)
    .addOption(new Option('--features <set>', 'what the models see (default: live)').choices(['basic', 'live']))
    .option('--no-aircraft', 'leave out the live features that follow the tail number')
    .option('--reasons', 'give each score its three strongest reasons')
    .option('--metrics-port <port>', 'serve /metrics, /healthz and /readyz', port)
    .option('--metrics-host <address>', 'where to serve them (default: 127.0.0.1)');
}

/** Commander sets a `--no-` flag that is absent to true, but absent means: as the log has it. */
export function withAskedSettings<Flags extends Partial<Settings>>(flags: Flags): Flags {
  return { ...flags, aircraft: flags.aircraft === false ? false : undefined };
}
