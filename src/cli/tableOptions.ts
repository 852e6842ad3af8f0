import { InvalidArgumentError, Option, type Command } from 'commander';
import { printResult } from './terminal.js';

function gather(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

function typeOfColumn(text: string, earlier: Record<string, unknown> = {}): Record<string, unknown> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as COLUMN=number, COLUMN=text or COLUMN=FIRST,SECOND,...');
  const type = text.slice(at + 1);
  return { ...earlier, [text.slice(0, at)]: type.includes(',') ? type.split(',').map((level) => level.trim()) : type };
}

/** Adds the flags of `DataOptions`, under the same names. */
export function addTableOptions(command: Command, { required = true, value = 'source' } = {}): Command {
  const sources = 'CSV, JSON lines, Parquet, DuckDB or SQLite files, folders, globs, - or topic:NAME';
  return command
    .optionsGroup('The data:')
    .addOption(new Option(`--data <${value}...>`, sources).makeOptionMandatory(required))
    .option('--where <condition>', `keep the rows that meet a SQL condition, such as "Origin = 'JFK'"`)
    .option('--na <marker>', 'text that stands for a missing value; may be repeated', gather)
    .option('--type <column=type>', 'number, text, or levels in order as A,B,C; may be repeated', typeOfColumn)
    .option('--types <file>', 'a JSON file of column types and level orders')
    .option('--table <name>', 'which table of a DuckDB or SQLite file')
    .addOption(new Option('--decimal <mark>', 'for numbers that read two ways').choices(['point', 'comma']))
    .option('--rejected <file>', 'write the rows that are set aside to this CSV file')
    .optionsGroup('Options:');
}

export function formatOption(): Option {
  return new Option('--format <format>', 'where the name of --out does not tell').choices(['csv', 'jsonl', 'parquet']);
}

/** Prints the result of a command that writes a table. When the table takes standard output, it goes to standard error. */
export function printWritten<Result>(
  flags: { readonly out: string; readonly json?: boolean },
  result: Result,
  asText: (result: Result) => string,
): void {
  if (flags.out !== '-' && flags.out !== '/dev/stdout') return printResult(flags, result, asText);
  process.stderr.write(`${flags.json ? JSON.stringify(result) : asText(result)}\n`);
}
