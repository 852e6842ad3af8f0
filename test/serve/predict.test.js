import assert from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { z } from 'zod';
import { serve } from '#src/index.js';
import { fitModel } from '#src/models/fit.js';
import { localDataset } from '#src/models/local/dataset.js';
import { writeModel } from '#src/models/modelFile.js';
import { tableOf } from '../support/chunks.js';
import { groundstop, scratch, startGroundstop } from '../support/cli.js';
import { announcedUrl, scrape } from '../support/http.js';

const folder = scratch();
const model = join(folder, 'model.json');
let server;
let api;

before(async () => {
  // Delay = 5 + 10 for UA + 2 × Wind, give or take 1 in pairs that cancel.
  const rows = ['AA', 'UA'].flatMap((carrier) =>
    [0, 1, 4].flatMap((wind) => [-1, 1].map((noise) => [carrier, wind, noise])),
  );
  const table = tableOf({
    Carrier: rows.map(([carrier]) => carrier),
    Wind: rows.map(([, wind]) => wind),
    Delay: rows.map(([carrier, wind, noise]) => 5 + (carrier === 'UA' ? 10 : 0) + 2 * wind + noise),
  });
  const dataset = await localDataset(table, { threads: 1 }, {});
  await writeModel(model, (await fitModel(dataset, { model: 'linear', formula: 'Delay ~ Carrier + Wind' }, {})).model);
  await dataset.close();
  server = await serve({ model, port: 0, maxBody: 50_000, dataDir: folder });
  api = JSON.parse(
    (await (await fetch(`${server.url}/openapi.json`)).text()).replaceAll('#/components/schemas', '#/$defs'),
  );
});
after(() => server?.close());

/** Every answer is also held against the server's own OpenAPI description. */
async function call(path, body) {
  const method = body === undefined ? 'get' : 'post';
  const response = await fetch(server.url + path, {
    method,
    body: typeof body === 'object' ? JSON.stringify(body) : body,
  });
  const answer = await response.json();
  const { schema } = api.paths[path.split('?')[0]][method].responses[response.status].content['application/json'];
  z.fromJSONSchema({ ...schema, $defs: api.components.schemas }).parse(answer);
  return { status: response.status, ...answer };
}

const rounded = (value) => value && Number(value.toFixed(6));

test('rows are scored in order, and one that misses a value says which', async () => {
  const { predictions } = await call('/v1/predict', [
    { Carrier: 'UA', Wind: 3, Other: [1] },
    { Carrier: 'AA', Wind: '0.5' },
    { Carrier: 'AA', wind: 3 },
  ]);
  assert.deepEqual(
    predictions.map(({ prediction, missing }) => [rounded(prediction), ...missing]),
    [[21], [6], [null, 'Wind']],
  );
});

test('the reasons for a row come strongest first', async () => {
  const { predictions } = await call('/v1/predict?reasons=true', { Carrier: 'AA', Wind: 10 });
  // Against the mean row, which is half UA and has a wind of 5/3.
  assert.deepEqual(
    predictions[0].reasons.flatMap(({ column, effect }) => [column, rounded(effect)]),
    ['Wind', rounded(2 * (10 - 5 / 3)), 'Carrier', -5],
  );
});

test('a carrier that training never saw is scored, and counted', async () => {
  const { predictions, unseenLevels } = await call('/v1/predict', { Carrier: 'ZZ', Wind: 0 });
  assert.ok(predictions[0].prediction >= 4.99 && predictions[0].prediction <= 15.01);
  assert.deepEqual(unseenLevels, { Carrier: 1 });
});

test('a wrong request gets its cause, and the server goes on', async () => {
  for (const [body, status, cause] of [
    ['Carrier,Wind', 400, /not JSON/],
    ['', 400, /not JSON/],
    [[{ Wind: 1 }, 7], 400, /Row 2 is not an object/],
    [[{ Wind: 1 }, { Wind: 'calm' }], 400, /Row 2: Wind must be a number or null, not "calm"/],
    [{ Carrier: ['UA'] }, 400, /Row 1: Carrier must be text/],
    [{ rows: [] }, 400, /none of the model's columns: Carrier, Wind/],
    [Array(10_001).fill({}), 413, /at most 10000 rows/],
    [{ Carrier: 'x'.repeat(3_000_000) }, 413, /over 50000 bytes.*--max-body/],
  ]) {
    const answer = await call('/v1/predict', body);
    assert.equal(answer.status, status);
    assert.match(answer.error, cause);
  }
  assert.deepEqual((await call('/v1/predict', [])).predictions, []);
  assert.equal((await fetch(`${server.url}/v1/predict`)).headers.get('allow'), 'POST');
});

test('the server describes its model, and is ready without a log', async () => {
  assert.deepEqual((await call('/v1/model')).inputs, [
    { name: 'Carrier', kind: 'factor' },
    { name: 'Wind', kind: 'number' },
  ]);
  assert.deepEqual(Object.keys(api.components.schemas.Row.properties), ['Carrier', 'Wind']);
  assert.equal((await call('/readyz')).status, 'ready');
  assert.deepEqual((await call('/v1/airports')).airports, []);
  assert.equal((await call('/v1/departures')).status, 400);
});

test('paths that do not exist share one series', async () => {
  for (const path of ['/a', '/b?c']) await fetch(server.url + path);
  assert.equal((await scrape(server.url))['groundstop_http_requests_total{route="other",code="404"}'], 2);
});

test('the command listens on loopback, says when it has no model, and stops cleanly', async (context) => {
  const child = startGroundstop(['serve', '--port', '0'], { cwd: folder });
  context.after(() => child.kill());
  const response = await fetch(`${await announcedUrl(child)}/v1/predict`, { method: 'POST', body: '{}' });
  assert.match((await response.json()).error, /--model FILE/);
  child.kill('SIGTERM');
  assert.deepEqual(await once(child, 'exit'), [0, null]);
});

test('a missing model or a port in use stops the command with one clear message', async () => {
  const missing = await groundstop(['serve', '--port', '0', '--model', 'none.json'], { cwd: folder });
  assert.deepEqual([missing.code, /none.json does not exist/.test(missing.stderr)], [2, true]);
  const taken = await groundstop(['serve', '--port', new URL(server.url).port], { cwd: folder });
  assert.deepEqual([taken.code, /is in use/.test(taken.stderr)], [1, true]);
});
