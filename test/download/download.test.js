// Every request goes to a stand-in for the two services, on this machine.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { download, inspect } from '#src/index.js';
import { groundstop, scratch } from '../support/cli.js';
import { eventually } from '../support/http.js';
import { saved } from '../support/weather.js';

const MONTH_PATH = /^\/PREZIP\/On_Time_Reporting_Carrier_On_Time_Performance_1987_present_(\d{4})_([1-9]\d?)\.zip$/;
const archives = new Map();

function archiveOf(month) {
  if (!archives.has(month)) {
    const files = saved({
      'On_Time.csv': ['FlightDate,Reporting_Airline,Origin,Dest,CRSDepTime', `${month}-15,AA,JFK,ANC,0800`],
      'readme.html': '<html>Fields</html>',
    });
    execFileSync('zip', ['-qj', `${files[0]}.zip`, ...files]);
    archives.set(month, readFileSync(`${files[0]}.zip`));
  }
  return archives.get(month);
}

function answer(request, response) {
  const url = new URL(request.url, 'http://127.0.0.1');
  if (url.pathname === '/asos.py') {
    const station = url.searchParams.get('station');
    return response.end(`station,valid,tmpf,metar\n${station},2024-01-15 12:51,30.00,${station} 151251Z\n`);
  }
  const [, year, month] = MONTH_PATH.exec(url.pathname);
  const body = archiveOf(`${year}-${month.padStart(2, '0')}`);
  const start = request.headers['if-range'] === '"1"' ? Number(/\d+/.exec(request.headers.range)) : 0;
  const range = start > 0 ? { 'content-range': `bytes ${start}-${body.length - 1}/${body.length}` } : {};
  response.writeHead(start > 0 ? 206 : 200, { etag: '"1"', ...range }).end(body.subarray(start));
}

/** The first requests get the given answers, and the rest are served well. */
async function services(t, ...mishaps) {
  const requests = [];
  const out = scratch();
  const server = createServer((request, response) => {
    requests.push({ url: request.url, range: request.headers.range, at: performance.now() });
    (mishaps.shift() ?? answer)(request, response, out);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close().closeAllConnections());
  const base = `http://127.0.0.1:${server.address().port}`;
  const urls = { flightsUrl: `${base}/PREZIP`, weatherUrl: `${base}/asos.py` };
  return { requests, options: { ...urls, from: '2024-01', airports: ['JFK'], out, pause: 0 } };
}

const status = (code, headers) => (_, response) => response.writeHead(code, headers).end();
const cutShort = (etag) => async (_, response, out) => {
  const body = archiveOf('2024-01');
  response.writeHead(200, { etag, 'content-length': body.length });
  response.write(body.subarray(0, 100));
  await eventually(() => assert.equal(statSync(join(out, 'flights/2024-01.zip.part')).size, 100));
  response.socket.end();
};
const savedMonth = ({ out }) => readFileSync(join(out, 'flights/2024-01.zip'));

test('the folders hold flights, and weather for all their airports, and a second call fetches nothing', async (t) => {
  const { options, requests } = await services(t);
  const { flights, weather } = await download({ ...options, airports: undefined });
  assert.equal((await inspect({ files: [flights, weather] })).coverage.withBoth, 1);
  assert.equal(requests.length, 3);
  const again = await download({ ...options, airports: undefined });
  assert.deepEqual([again.files.map((file) => file.status), requests.length], [Array(3).fill('present'), 3]);
});

test("weather is asked for in UTC, by the Mesonet's station names, a year at a time, with a day to spare", async (t) => {
  const { options, requests } = await services(t);
  await download({ ...options, from: '2023-12', to: '2024-01', airports: ['jfk', 'ANC', 'KJFK'] });
  const queries = requests.slice(2).map(({ url }) => new URLSearchParams(url.split('?')[1]));
  assert.deepEqual(
    queries.map((query) => ['station', 'sts', 'ets', 'tz'].map((name) => query.get(name)).join(' ')),
    ['JFK', 'PANC'].flatMap((station) => [
      `${station} 2023-11-30T00:00:00Z 2024-01-01T00:00:00Z UTC`,
      `${station} 2024-01-01T00:00:00Z 2024-02-02T00:00:00Z UTC`,
    ]),
  );
});

test('a transfer that breaks off goes on from where it stopped, even in a later call', async (t) => {
  const { options, requests } = await services(t, cutShort('"1"'));
  await assert.rejects(download({ ...options, retries: 0 }), { name: 'Failure', message: /Run the same command/ });
  await download(options);
  assert.equal(requests[1].range, 'bytes=100-');
  assert.deepEqual(savedMonth(options), archiveOf('2024-01'));
  assert.deepEqual(readdirSync(join(options.out, 'flights')), ['2024-01.zip']);
});

test('a file that changed in between is fetched from its start', async (t) => {
  const { options } = await services(t, cutShort('"0"'));
  await download(options);
  assert.deepEqual(savedMonth(options), archiveOf('2024-01'));
});

test('an apology or half an archive that comes with status 200 is not kept', async (t) => {
  const bodies = ['<html>Down for maintenance</html>', archiveOf('2024-01').subarray(0, 100)];
  const { options } = await services(t, ...bodies.map((body) => (_, response) => response.end(body)));
  await download(options);
  assert.deepEqual(savedMonth(options), archiveOf('2024-01'));
});

test('requests keep their distance, more so after a failure, and a busy server gets the time that it asks for', async (t) => {
  const { options, requests } = await services(t, status(503), status(429, { 'retry-after': '1' }));
  await download({ ...options, pause: 100 });
  const gaps = requests.slice(1).map(({ at }, i) => at - requests[i].at);
  assert.deepEqual(
    [200, 1000, 100].map((least, i) => gaps[i] >= least - 5),
    [true, true, true],
  );
});

test('a refusal is not tried again, and failures only so often', async (t) => {
  const { options, requests } = await services(t, status(403), ...Array(9).fill(status(500)));
  await assert.rejects(download(options), /refused: the server answered 403/);
  await assert.rejects(download({ ...options, retries: 2 }), /answered 500/);
  assert.equal(requests.length, 1 + 3);
});

test('a download stops when asked', async (t) => {
  const stop = new AbortController();
  const { options } = await services(t, () => stop.abort());
  await assert.rejects(download(options, { signal: stop.signal }), { name: 'AbortError' });
});

test('a month that is not yet published exits 1, once the others are there', async (t) => {
  const { options } = await services(t, answer, status(404));
  const flags = [
    '--flights-url',
    options.flightsUrl,
    '--weather-url',
    options.weatherUrl,
    '--out',
    options.out,
    '--pause',
    '0',
  ];
  const { code, stdout, stderr } = await groundstop([
    'download',
    '--from',
    '2024-01',
    '--to',
    '2024-02',
    '--airports',
    'JFK,ORD',
    ...flags,
  ]);
  assert.equal(code, 1);
  assert.match(stdout, /Files downloaded: 3.*groundstop run --flights/s);
  assert.match(stderr, /BTS has no flights for 2024-02/);
});

test('a wrong call is refused before any request', async (t) => {
  const { options, requests } = await services(t);
  for (const wrong of [
    { from: '2024-13' },
    { from: '1980-01' },
    { to: '2023-12' },
    { to: '2999-01' },
    { airports: ['../x'] },
  ]) {
    await assert.rejects(download({ ...options, ...wrong }), { name: 'InputError' });
  }
  assert.deepEqual(requests, []);
});
