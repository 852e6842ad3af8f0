import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { findAirport } from '../airports/lookup.js';
import { shippedAirports } from '../airports/shipped.js';
import type { Airport } from '../airports/table.js';
import { listSources } from '../files/sources.js';
import { openTable } from '../files/table.js';
import { inspectFiles } from '../inspect/inspect.js';
import { Failure, InputError, messageOf } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { Fetcher } from './fetcher.js';
import { DOWNLOAD_DEFAULTS, type DownloadedFile, type DownloadOptions, type DownloadResult } from './options.js';
import { flightRequest, monthsBetween, parseUrl, weatherRequests } from './requests.js';

function airportsNamed(codes: readonly string[]): Airport[] {
  const airports = shippedAirports();
  const found = codes.map((code) => {
    const airport = findAirport(airports, code);
    if (!airport) throw new InputError(`--airports: "${code}" is no known airport. Give codes, as in JFK,ORD.`);
    return airport;
  });
  return [...new Set(found)];
}

async function airportsFlownIn(files: readonly string[], watch: Watch): Promise<Airport[]> {
  const inspection = await inspectFiles({ files }, watch);
  return airportsNamed(inspection.files.flatMap(({ airports }) => airports));
}

async function hasRows(path: string): Promise<boolean> {
  const [source] = await listSources([path]);
  return (await openTable(source)).sample.length > 0;
}

export async function downloadFiles(options: DownloadOptions, watch: Watch = {}): Promise<DownloadResult> {
  const months = monthsBetween(options.from, options.to ?? options.from);
  const flightsUrl = parseUrl('--flights-url', options.flightsUrl ?? DOWNLOAD_DEFAULTS.flightsUrl);
  const weatherUrl = parseUrl('--weather-url', options.weatherUrl ?? DOWNLOAD_DEFAULTS.weatherUrl);
  const asked = options.airports && airportsNamed(options.airports);
  const folders = { flights: join(options.out, 'flights'), weather: join(options.out, 'weather') };
  for (const folder of Object.values(folders)) {
    await mkdir(folder, { recursive: true }).catch((error: unknown) => {
      throw new InputError(`${folder} cannot be made: ${messageOf(error)}. Choose another --out.`);
    });
  }
  const { pause = DOWNLOAD_DEFAULTS.pause, retries = DOWNLOAD_DEFAULTS.retries } = options;
  const fetcher = new Fetcher(pause, retries, watch);

  const files: DownloadedFile[] = [];
  for (const month of months) files.push(await fetcher.get(flightRequest(flightsUrl, month), folders.flights));
  const isThere = (_: unknown, i: number) => files[i].status !== 'unavailable';
  const [published, archives] = [months.filter(isThere), files.filter(isThere).map(({ path }) => path)];
  if (published.length === 0) return { ...folders, files };

  for (const airport of asked ?? (await airportsFlownIn(archives, watch))) {
    for (const request of weatherRequests(weatherUrl, airport, published)) {
      const file = await fetcher.get(request, folders.weather);
      if (file.status === 'unavailable')
        throw new Failure(`No weather service is at ${weatherUrl.href}. Check --weather-url.`);
      if (!(await hasRows(file.path))) watch.warn?.(`The Iowa Mesonet has no reports for ${request.name}.`);
      files.push(file);
    }
  }
  return { ...folders, files };
}
