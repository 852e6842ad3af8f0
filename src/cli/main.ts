#!/usr/bin/env node
import { CommanderError } from 'commander';
import { codeOf, InputError, messageOf } from '../system/errors.js';
import { createProgram } from './program.js';

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Error && error.name === 'AbortError') {
    process.stderr.write('Stopped before the end.\n');
    return 1;
  }
  const detail = process.env.GROUNDSTOP_DEBUG && error instanceof Error ? error.stack : messageOf(error);
  process.stderr.write(`groundstop: ${detail}\n`);
  return error instanceof InputError ? 2 : 1;
}

// A reader such as `head` may close the pipe once it has enough.
process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : exitCodeFor(error)));
process.on('uncaughtException', (error) => process.exit(exitCodeFor(error)));

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
