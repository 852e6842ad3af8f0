import { once } from 'node:events';
import { Option } from 'commander';
import type { Command } from 'commander';
import type { ConsumeOptions, TopicBatch } from '../../consume/consume.js';
import type { Format } from '../../consume/formats.js';
import { InputError } from '../../system/errors.js';
import { watchTerminal } from '../terminal.js';
import { commaList, positiveInteger } from '../values.js';

type Flags = Omit<ConsumeOptions, 'topic'> & { format?: Format; limit?: number; json?: boolean };

async function* limited(batches: AsyncIterable<TopicBatch>, limit = Infinity): AsyncGenerator<TopicBatch> {
  for await (const { columns, records } of batches) {
    yield { columns, records: records.slice(0, limit) };
    if ((limit -= records.length) <= 0) return;
  }
}

export function defineConsume(program: Command): void {
  program
    .command('consume')
    .description('print a topic: the latest record of each key')
    .argument('<topic>', 'flights, departures, outcomes, weather, enriched, scored, models or dead-letters')
    .addOption(
      new Option('--format <format>', 'how to print (default: table on a terminal, else jsonl)').choices([
        'csv',
        'jsonl',
        'table',
      ]),
    )
    .option('--follow', 'go on with new records as they come')
    .option('--columns <names>', 'print only these, as in FlightId,Probability', commaList)
    .option('--limit <records>', 'stop after this many', positiveInteger)
    .action(async (topic: string, flags: Flags) => {
      if (flags.json && flags.follow && !flags.limit) {
        throw new InputError('--json prints one document, which --follow would never end. Use --format jsonl.');
      }
      const watch = watchTerminal();
      const { consumeBatches } = await import('../../consume/consume.js');
      const { formatBatches } = await import('../../consume/formats.js');
      const format = flags.json ? 'json' : (flags.format ?? (process.stdout.isTTY ? 'table' : 'jsonl'));
      for await (const text of formatBatches(
        limited(consumeBatches({ ...flags, topic }, watch), flags.limit),
        format,
      )) {
        if (!process.stdout.write(text)) await once(process.stdout, 'drain');
      }
    });
}
