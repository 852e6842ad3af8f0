import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { evaluate, fit, predict, summary, transform } from '#src/index.js';
import { groundstopJson, ROOT } from '../support/cli.js';
import { folderWith, readAll, refusal } from '../support/tables.js';

const sample = gunzipSync(readFileSync(join(ROOT, 'data/sample/flights.csv.gz')))
  .toString()
  .split('\n');
const at = folderWith({ 'flights.csv': sample.filter((_, line) => line % 8 === 0).join('\n') });
const dataDir = at('out/data');
const scoredCsv = at('out/scored.csv');
let run;

before(async () => {
  const weather = join(ROOT, 'data/sample/weather.csv.gz');
  run = await groundstopJson([
    'run',
    '--flights',
    at('flights.csv'),
    '--weather',
    weather,
    '--out',
    at('out'),
    '--features',
    'basic',
  ]);
});

test("run's model predicts run's scored flights, and leaves their columns as they are", async () => {
  const result = await predict({ model: at('out/model.json'), data: [scoredCsv], out: at('predicted.csv') });
  assert.deepEqual([result.rows, result.rowsMissing], [run.flights.scored, 0]);
  assert.equal(readFileSync(at('predicted.csv'), 'utf8').replace(/,[^,\n]*$/gm, ''), readFileSync(scoredCsv, 'utf8'));
  assert.ok((await evaluate({ data: [at('predicted.csv')], actual: 'ArrDel15', predicted: 'Prediction' })).auc > 0.6);
});

test('a topic is the same table as its export', async () => {
  const options = { dataDir, formula: '~ Carrier + ArrDel15', where: "Origin = 'JFK'" };
  const [fromTopic, fromFile] = await Promise.all(
    ['topic:scored', scoredCsv].map((source) => summary({ ...options, data: [source] })),
  );
  assert.deepEqual(fromTopic.variables[0], fromFile.variables[0]);
  assert.ok(Math.abs(fromTopic.variables[1].mean - fromFile.variables[1].mean) < 1e-12);

  const sql = `SELECT count(*) AS n FROM t JOIN f USING (FlightId, ScheduledDeparture, Probability)`;
  await transform({ data: ['t=topic:scored', `f=${scoredCsv}`], dataDir, sql, out: at('joined.csv') });
  assert.deepEqual((await readAll(at('joined.csv'))).columns.n, [run.flights.scored]);
});

test('without --data, fit trains on the flights in the log and stores the model there', async () => {
  const flags = [
    '--data-dir',
    dataDir,
    '--formula',
    'ArrDel15 ~ Origin + WindSpeedOrigin',
    '--save',
    at('own.json'),
    '--publish',
  ];
  const { rows, stored, published, saved } = await groundstopJson(['fit', ...flags]);
  assert.ok(rows > 0.9 * run.online.labelled && stored.length > 0);
  assert.deepEqual([published, saved], [true, at('own.json')]);
  await assert.rejects(fit({ dataDir, where: 'Month = 1' }), refusal(/--data topic:scored/));
});
