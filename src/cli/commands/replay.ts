import type { Command } from 'commander';
import type { LogOptions } from '../../log/options.js';
import type { ReplayOptions } from '../../replay/options.js';
import { addInputOptions } from '../inputOptions.js';
import { printResult, watchTerminal } from '../terminal.js';
import { duration, positiveInteger, positiveNumber } from '../values.js';

export function defineReplay(program: Command): void {
  addInputOptions(program.command('replay').description('send flight and weather files to the log, in order of time'))
    .option('--speed <factor>', 'seconds of event time in a second (default: as fast as it can)', positiveNumber)
    .option('--lead <duration>', 'with --speed, send flights this long before they leave, as for stream', duration)
    .option('--no-departures', 'leave out the departures topic, which only live features read')
    .option('--threads <n>', 'threads that read files (default: one a core, up to 4)', positiveInteger)
    .action(async (flags: ReplayOptions & LogOptions & { json?: boolean }) => {
      const { replayFiles } = await import('../../replay/replayFiles.js');
      const { summaryText } = await import('../../replay/summary.js');
      printResult(flags, await replayFiles(flags, watchTerminal()), summaryText);
    });
}
