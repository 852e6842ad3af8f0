import { InvalidArgumentError, Option, type Command } from 'commander';

function decimalMark(text: string): string {
  if (text === 'point' || text === '.') return '.';
  if (text === 'comma' || text === ',') return ',';
  throw new InvalidArgumentError('It must be point or comma.');
}

/** Adds the flags that say how to read flight and weather files. */
export function addReaderOptions(command: Command): Command {
  return command
    .option('--stations <files...>', 'tables of airports and weather stations, to override the shipped one')
    .optionsGroup('Where a file cannot tell:')
    .option('--column <Name=header...>', 'your header for a flight column, as in ScheduledDeparture=STD')
    .addOption(
      new Option('--date-order <order>', 'whether 1/5/2013 has its month or day first').choices(['mdy', 'dmy']),
    )
    .option('--decimal <point|comma>', 'the decimal mark of numbers like 1.037', decimalMark)
    .option('--weather-zone <zone>', 'time zone of Iowa Mesonet or nycflights times that name none')
    .option('--weather-month <YYYY-MM>', 'month of raw METAR reports that have no dates')
    .addOption(new Option('--weather-units <units>', 'units of LCD files').choices(['us', 'metric']))
    .optionsGroup('Options:');
}

/** Adds the flags of `InputOptions`, under the same names. */
export function addInputOptions(command: Command): Command {
  command
    .option('--flights <files...>', 'flight files, folders, globs or archives; - is standard input')
    .option('--weather <files...>', 'weather files, likewise');
  return addReaderOptions(command);
}
