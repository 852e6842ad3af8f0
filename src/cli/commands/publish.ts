import type { Command } from 'commander';
import type { PublishOptions } from '../../run/publish.js';
import { printResult, watchTerminal } from '../terminal.js';

export function definePublish(program: Command): void {
  program
    .command('publish')
    .description('let a fitted model score the stream from now on')
    .requiredOption('--model <file>', 'a model file from fit or run')
    .action(async (flags: PublishOptions & { json?: boolean }) => {
      const { publish } = await import('../../run/publish.js');
      printResult(
        flags,
        await publish(flags, watchTerminal()),
        ({ name }) => `${name} scores all flights that come now.`,
      );
    });
}
