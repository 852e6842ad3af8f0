import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openOutbox } from '#src/avro/topic.js';
import { serve } from '#src/index.js';
import { openLog } from '#src/log/open.js';
import { scored } from '#src/records/topics.js';
import { FLIGHTS_AN_AIRPORT } from '#src/serve/board/board.js';
import { TAIL_OFFSETS } from '#src/serve/board/follow.js';
import { launchBrowser, skipWithoutBrowser } from '../support/browser.js';
import { scratch } from '../support/cli.js';
import { eventually } from '../support/http.js';

const NOON_UTC = Date.UTC(2013, 6, 1, 12);
const CALENDAR = { Year: 2013, Month: 7, DayOfMonth: 1, DayOfWeek: 1, DepHour: 8, ArrHour: null };

function score(Origin, minute, probability, { Carrier = 'UA', reasons = [] } = {}) {
  const flight = {
    ...CALENDAR,
    FlightId: `${Origin}/${minute}`,
    Carrier,
    FlightNumber: String(minute),
    TailNumber: null,
    Origin,
    Dest: 'ORD',
    ScheduledDeparture: NOON_UTC + 60_000 * minute,
    ScheduledArrival: null,
    Distance: null,
  };
  const origin = { hour: NOON_UTC, values: [0.5, ...Array(11).fill(NaN)] };
  const enriched = { flight, origin, dest: null, late: false };
  return { enriched, live: null, probability, model: 'online', onlineProbability: probability, reasons };
}

async function write(dataDir, records) {
  const log = await openLog({ dataDir, partitions: 2 }, 'write');
  await log.ensureTopics([scored]);
  await (await log.writer('test')).commit({ appends: (await openOutbox(log, scored)).pack(records) });
  await log.close();
}

test('the board starts near the end of a long topic, and keeps the latest flights once each', async (context) => {
  const dataDir = scratch();
  const total = TAIL_OFFSETS + 10;
  const many = Array.from({ length: total }, (_, minute) => score('JFK', minute, 0.1));
  await write(dataDir, [score('JFK', total + 500, 0.9), ...many, score('JFK', total - 1, 0.7), score('JFK', 20, 0.2)]);
  const server = await serve({ dataDir, port: 0 });
  context.after(server.close);

  await eventually(async () => assert.ok((await fetch(`${server.url}/readyz`)).ok));
  const { departures } = await (await fetch(`${server.url}/v1/departures?airport=jfk`)).json();
  assert.deepEqual(
    departures.map(({ FlightNumber }) => Number(FlightNumber)),
    Array.from({ length: FLIGHTS_AN_AIRPORT }, (_, i) => total - 1 - i),
  );
  assert.equal(departures[0].Probability, 0.7);
});

test('a traveller picks an airport and watches its flights come in', { skip: skipWithoutBrowser }, async (context) => {
  const dataDir = scratch();
  const server = await serve({ dataDir, port: 0 });
  context.after(server.close);
  const browser = await launchBrowser();
  context.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  const cells = (id) =>
    eventually(async () => {
      const texts = await page.locator(`[data-flight="${id}"] td`).allTextContents();
      assert.notEqual(texts.length, 0);
      return texts;
    });

  await page.goto(server.url);
  await page.getByText('Waiting for scored flights').waitFor();

  const reasons = [
    { column: 'VisibilityOrigin', effect: 1.2 },
    { column: 'WindSpeedDest', effect: -0.3 },
  ];
  await write(dataDir, [score('JFK', 5, 0.634, { reasons }), score('JFK', 6, 0.2), score('PHX', 30, 0.08)]);
  const [time, flight, , risk, why] = await cells('JFK/5');
  assert.deepEqual([time, flight, risk], ['08:05', 'UA 5', '63%']);
  assert.equal(why, '▲ Visibility at origin 0.5 mi▼ Wind speed at destination unknown');

  await page.getByLabel('From').selectOption('PHX');
  assert.equal((await cells('PHX/30'))[0], '05:30');
  await write(dataDir, [score('PHX', 45, 0.3, { Carrier: '<b>Q&A</b>' })]);
  assert.equal((await cells('PHX/45'))[1], '<b>Q&A</b> 45');
  assert.equal(await page.locator('[data-flight]').count(), 2);
  assert.equal(await page.getByLabel('From').inputValue(), 'PHX');
  assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);

  await page.reload();
  assert.equal(await page.title(), 'PHX departures');
  assert.deepEqual(errors, []);

  await server.close();
  await page.getByText('No connection').waitFor();
});
