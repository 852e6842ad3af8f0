// The flight and weather files, whole or cut down, and copies of them in later years.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import { cachedFolder, Skip } from './places.js';

const NEWLINE = 10;
const pack = promisify(gzip);

const filesIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.gz'))
    .sort()
    .map((name) => join(folder, name));
const linesOf = (file) => gunzipSync(readFileSync(file)).toString('latin1').trimEnd().split('\n');
const writeLines = async (file, lines) => writeFileSync(file, await pack(`${lines.join('\n')}\n`));

/** In all three layouts, a line begins with the year and the month. */
const monthOf = (line) => Number.parseInt(line.slice(5, 7));

async function cutDown(whole, { months, rows }, folder) {
  mkdirSync(join(folder, 'weather'));
  for (const file of whole.flights) {
    const [header, ...lines] = linesOf(file);
    const early = lines.filter((line) => monthOf(line) <= months);
    const share = Math.min(1, rows / whole.flights.length / early.length);
    const kept = early.filter((_, i) => Math.floor((i + 1) * share) > Math.floor(i * share));
    await writeLines(join(folder, basename(file)), [header, ...kept]);
  }
  for (const file of whole.weather) {
    const early = linesOf(file).filter((line) => monthOf(line) <= months);
    await writeLines(join(folder, 'weather', basename(file)), early);
  }
}

/** `nyc-2017` or `bts-1995` as `{id, flights, weather}`: a name that tells the cut, and two lists of files. */
export async function dataSet(name, { data, months, rows }) {
  const source = join(data, name);
  if (!existsSync(source)) throw new Skip(`${source} does not exist. Name the folder that holds it with --data`);
  const origin = createHash('sha256').update(source).digest('hex').slice(0, 6);
  const id = `${name}-${origin}-${months}m${rows < Infinity ? `-${rows}` : ''}`;
  const hasWeather = name === 'nyc-2017';
  const whole = {
    id,
    flights: filesIn(source).slice(0, months),
    weather: hasWeather ? filesIn(join(source, 'isd-lite')) : [],
  };
  if (rows === Infinity && (months === 12 || !hasWeather)) return whole;
  const folder = await cachedFolder(id, (draft) => cutDown(whole, { months, rows }, draft));
  return { id, flights: filesIn(folder), weather: filesIn(join(folder, 'weather')) };
}

/** The flights of a data set again in each of the years. They must not include a 29 February. */
export async function inYears({ id, flights }, years) {
  const shiftedId = `${id}-in-${years[0]}-${years.at(-1)}`;
  const folder = await cachedFolder(shiftedId, async (draft) => {
    for (const file of flights) {
      const text = gunzipSync(readFileSync(file));
      const copies = years.map(async (year) => {
        const [copy, digits] = [Buffer.from(text), Buffer.from(String(year))];
        for (let at = copy.indexOf(NEWLINE) + 1; at > 0 && at < copy.length; at = copy.indexOf(NEWLINE, at) + 1) {
          copy.set(digits, at);
        }
        writeFileSync(join(draft, `${year}-${basename(file)}`), await pack(copy, { level: 1 }));
      });
      await Promise.all(copies);
    }
  });
  return { id: shiftedId, flights: filesIn(folder), weather: [] };
}

export const TEN_YEARS = Array.from({ length: 10 }, (_, i) => 1995 + i);

export const inputFlags = ({ flights, weather }) => [
  ...['--flights', ...flights],
  ...(weather.length > 0 ? ['--weather', ...weather] : []),
];
