import type { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import type { Option } from 'commander';
import { packageFile } from '../system/packageFile.js';
import { COMMANDS } from './commands/index.js';
import { addLogOptions } from './logOptions.js';

function fallBackOnEnvironment(command: Command, option: Option): void {
  const name = option.name();
  const variable = `GROUNDSTOP_${name.toUpperCase().replaceAll('-', '_')}`;
  const value = process.env[variable];
  const isSwitch = !option.required && !option.optional;
  if (!value || (isSwitch && /^(0|false|no|off)$/i.test(value))) return;
  option.env(variable);
  // Commander listens for a variable only if it was named before the option was added.
  const events = command as unknown as EventEmitter;
  events.on(`optionEnv:${name}`, (text?: string) => events.emit(`option:${name}`, text));
}

/** Gives every command the options that all share, and every option its environment variable. */
function complete(command: Command): void {
  if (command.commands.length > 0) return command.commands.forEach(complete);
  command.optionsGroup('Output:').option('--json', 'print the result as one JSON document');
  addLogOptions(command);
  for (const option of command.options) fallBackOnEnvironment(command, option);
  command.addHelpText('after', '\nAn option can also come from the environment: --data-dir from GROUNDSTOP_DATA_DIR.');
}

export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
  const program = new Command('groundstop')
    .description('Predicts which flights will arrive 15 minutes or more late.')
    .version(version)
    .showHelpAfterError('Add --help to see how to call it.')
    .exitOverride();
  for (const define of COMMANDS) define(program);
  complete(program);
  return program;
}
