import { basename } from 'node:path';
import type { Command } from 'commander';
import { download } from '../../download/index.js';
import { DOWNLOAD_DEFAULTS, type DownloadOptions, type DownloadResult } from '../../download/options.js';
import { Failure } from '../../system/errors.js';
import { printResult, watchTerminal } from '../terminal.js';
import { commaList, duration, wholeNumber } from '../values.js';

function resultText({ flights, weather, files }: DownloadResult): string {
  const fetched = files.filter(({ status }) => status === 'downloaded');
  const present = files.filter(({ status }) => status === 'present').length;
  const megabytes = (fetched.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6).toFixed(1);
  const quoted = (path: string) => (/^[\w./\\:-]+$/.test(path) ? path : `"${path}"`);
  const next = `Next: groundstop run --flights ${quoted(flights)} --weather ${quoted(weather)} --out out`;
  const summary = `Files downloaded: ${fetched.length} (${megabytes} MB). Already there: ${present}.`;
  return fetched.length + present > 0 ? `${summary}\n${next}` : summary;
}

export function defineDownload(program: Command): void {
  const { flightsUrl, weatherUrl, pause, retries } = DOWNLOAD_DEFAULTS;
  program
    .command('download')
    .description('get months of US flights from BTS, and their weather from the Iowa Mesonet')
    .requiredOption('--from <YYYY-MM>', 'the first month')
    .option('--to <YYYY-MM>', 'the last month (default: the first)')
    .option('--airports <codes>', 'airports to get weather for, as JFK,ORD (default: all that have flights)', commaList)
    .option('--out <dir>', 'where the folders flights and weather go', 'downloads')
    .option('--pause <duration>', `between requests (default: ${pause / 1000}s)`, duration)
    .option('--retries <n>', 'how often to try a file again', wholeNumber, retries)
    .option('--flights-url <url>', 'the folder of pre-zipped months', flightsUrl)
    .option('--weather-url <url>', 'the ASOS service', weatherUrl)
    .action(async (flags: DownloadOptions & { json?: boolean }) => {
      const result = await download(flags, watchTerminal());
      printResult(flags, result, resultText);
      const months = result.files
        .filter((file) => file.status === 'unavailable')
        .map(({ path }) => basename(path, '.zip'));
      if (months.length === 0) return;
      throw new Failure(
        `BTS has no flights for ${months.join(', ')}. It publishes a month about two months after its end.`,
      );
    });
}
