import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '../system/packageFile.js';
import { COMMANDS } from './commands/index.js';
import { addLogOptions } from './logOptions.js';

/** Gives every command the options that all share, and every option its environment variable. */
function complete(command: Command): void {
  if (command.commands.length > 0) return command.commands.forEach(complete);
  command.optionsGroup('Output:').option('--json', 'print the result as one JSON document');
  addLogOptions(command);
  for (const option of command.options) option.env(`GROUNDSTOP_${option.name().toUpperCase().replaceAll('-', '_')}`);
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
