import type { Watch } from '../system/work.js';
import { ProgressLine } from './progressLine.js';

/** Shows progress, notes and warnings on standard error. The first Ctrl-C or SIGTERM asks the work to stop. */
export function watchTerminal(): Required<Watch> {
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.once(name, () => stop.abort());
  }
  const line = new ProgressLine(process.stderr);
  return {
    signal: stop.signal,
    meter: (label, unit, total) => line.start(label, unit, total),
    warn: (message) => line.say(`Warning: ${message}`),
    note: (message) => line.say(message),
  };
}

/** Prints a command's result: as JSON with `--json`, else as the text for people. */
export function printResult<Result>(
  flags: { readonly json?: boolean },
  result: Result,
  asText: (result: Result) => string,
): void {
  process.stdout.write(`${flags.json ? JSON.stringify(result, null, 2) : asText(result).trimEnd()}\n`);
}
