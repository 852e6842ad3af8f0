import { Argument } from 'commander';
import type { Command } from 'commander';
import type { StreamOptions, StreamSummary } from '../../run/stream.js';
import type { TopologyName } from '../../run/topologies.js';
import { addScoringOptions, withAskedSettings } from '../streamOptions.js';
import { printResult, watchTerminal } from '../terminal.js';
import { duration } from '../values.js';

function asText({ enriched, scored, learned, late, repeated, deadLetters }: StreamSummary): string {
  const count = (n: number): string => n.toLocaleString('en-US');
  const remarks = [
    late > 0 && `${count(late)} flights came late.`,
    repeated > 0 && `${count(repeated)} came again, and were not scored twice.`,
    deadLetters > 0 && `${count(deadLetters)} records went to dead-letters.`,
  ];
  const done = `Enriched ${count(enriched)} flights, scored ${count(scored)}, and learned from ${count(learned)}.`;
  return [done, ...remarks.filter(Boolean)].join('\n');
}

export function defineStream(program: Command): void {
  const command = program
    .command('stream')
    .description('enrich and score the flights in the log, as they come')
    .addArgument(new Argument('[topologies...]', 'both by default').choices(['enrich', 'score']))
    .option('--until-end', 'stop at the end of what the log holds')
    .option('--model <file>', 'start the online logit from this logit, or score with a model of another kind')
    .option('--grace <duration>', "how far other programs' records may be out of order (default: 0)", duration)
    .option('--idle <duration>', 'pass over a topic that is silent for this long (default: 5s)', duration);
  addScoringOptions(command).action(async (names: TopologyName[], flags: StreamOptions & { json?: boolean }) => {
    const watch = watchTerminal();
    const { stream } = await import('../../run/stream.js');
    const topologies = names.length > 0 ? names : undefined;
    printResult(flags, await stream({ ...withAskedSettings(flags), topologies }, watch), asText);
  });
}
