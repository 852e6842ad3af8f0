import type { Command } from 'commander';
import { inspect, type InspectOptions } from '../../inspect/index.js';
import { InputError } from '../../system/errors.js';
import { addReaderOptions } from '../inputOptions.js';
import { printResult, watchTerminal } from '../terminal.js';
import { duration } from '../values.js';

export function defineInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('tell what flight and weather files hold, before a long run')
    .argument('<files...>', 'flights, weather and station tables: files, folders, globs or archives')
    .option('--lead <duration>', 'how long before departure flights will be scored', duration);
  addReaderOptions(command).action(async (files: string[], flags: InspectOptions & { json?: boolean }) => {
    const { inspectionText } = await import('../../inspect/text.js');
    const inspection = await inspect({ ...flags, files }, watchTerminal());
    printResult(flags, inspection, inspectionText);
    const unusable = inspection.files.filter(({ error }) => error !== null).length;
    if (unusable > 0) throw new InputError(`${unusable} of ${inspection.files.length} files cannot be read.`);
    if (inspection.files.every(({ kind }) => kind === 'other')) {
      throw new InputError(`No flights, weather or stations are in ${files.join(', ')}. Check the path.`);
    }
  });
}
