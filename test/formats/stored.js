// What a release stores, packed into one file. `node test/formats/stored.js` adds the file of the present version.
// The files of earlier versions are never made again: they stand for what users have on their disks.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import { fit, predict, publish, replay, stream } from '#src/index.js';
import { ROOT, scratch } from '../support/cli.js';
import { recordsOf } from '../support/topics.js';
import { DAY, makeTraffic, saveTraffic, START } from '../support/traffic.js';

export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));
const KINDS = ['logit', 'linear', 'forest', 'boost'];

/** The flights up to the middle of the second day, when several are in the air, or the rest. */
export function filesOf(part) {
  const traffic = makeTraffic({ days: 3, aircraft: 6 });
  const isStored = ({ departure }) => departure < START + 1.7 * DAY;
  return saveTraffic({
    ...traffic,
    flights: traffic.flights.filter((flight) => isStored(flight) === (part === 'stored')),
  });
}

export async function predictionsOf(dataDir, kind) {
  const out = join(scratch(), 'predicted.csv');
  await predict({ dataDir, model: join(dataDir, `${kind}.json`), data: ['topic:scored'], keep: ['FlightId'], out });
  return readFileSync(out, 'utf8');
}

export function unpack(name) {
  const { files, expected } = JSON.parse(gunzipSync(readFileSync(join(FIXTURES, name))));
  const dataDir = scratch();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dataDir, path)), { recursive: true });
    writeFileSync(join(dataDir, path), Buffer.from(content, 'base64'));
  }
  return { dataDir, expected };
}

async function pack() {
  const dataDir = scratch();
  await replay({ dataDir, partitions: 2, ...filesOf('stored') });
  await stream({ dataDir, untilEnd: true });
  const predictions = {};
  for (const model of KINDS) {
    const trees = ['forest', 'boost'].includes(model) ? { rounds: 3 } : undefined;
    await fit({
      dataDir,
      model,
      trees,
      formula: 'ArrDel15 ~ Carrier + TurnSlack',
      save: join(dataDir, `${model}.json`),
    });
    predictions[model] = await predictionsOf(dataDir, model);
  }
  const { name: published } = await publish({ dataDir, model: join(dataDir, 'boost.json') });
  const expected = { scored: await recordsOf('scored', { dataDir }), predictions, published };
  const files = readdirSync(dataDir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .map((path) => [relative(dataDir, path), readFileSync(path, 'base64')])
    .filter(([path]) => !/(^|\/)LOG(\.old)?$/.test(path));
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
  const packed = gzipSync(JSON.stringify({ files: Object.fromEntries(files), expected }));
  writeFileSync(join(FIXTURES, `${version}.json.gz`), packed, { flag: 'wx' });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await pack();
