import assert from 'node:assert/strict';
import { test } from 'node:test';
import { WINDOW_FLIGHTS } from '#src/metrics/accuracy.js';
import { startStreamMetrics } from '#src/metrics/stream.js';
import { emptyTally } from '#src/runtime/observer.js';
import { scrape } from '../support/http.js';

const ENRICH = { topology: 'enrich', partition: 3 };
const SCORE = { topology: 'score', partition: 0 };

async function start(context) {
  const { observer, url, close } = await startStreamMetrics({ port: 0 });
  context.after(close);
  const commit = (task, tally, more) =>
    observer.onCommit({ ...task, tallies: [{ ...emptyTally(), ...tally }], seconds: 0.02, watermark: null, ...more });
  return { observer, url, commit };
}

const verdicts = (...rows) => rows.map(([label, online, published = NaN]) => ({ label, online, published }));

test('a process is alive at once, on loopback, and ready when its log is open', async (context) => {
  const { observer, url } = await start(context);
  const status = async (path) => (await fetch(url + path)).status;
  assert.match(url, /^http:\/\/127\.0\.0\.1:/);
  assert.deepEqual([await status('/healthz'), await status('/readyz'), await status('/other')], [200, 503, 404]);
  observer.onReady();
  assert.equal(await status('/readyz'), 200);
});

test('a port in use is named', async (context) => {
  const port = Number(new URL((await start(context)).url).port);
  await assert.rejects(startStreamMetrics({ port }), { name: 'Failure', message: new RegExp(`${port}.*in use`) });
});

test('counters add up over commits, and a kind of record not yet seen counts 0', async (context) => {
  const { url, commit } = await start(context);
  commit(ENRICH, {
    read: { flights: 10 },
    late: { flights: 1 },
    written: 10,
    withOriginWeather: 9,
    withDestWeather: 2,
  });
  commit(ENRICH, { read: { flights: 5 }, written: 5, withOriginWeather: 5 });
  commit(SCORE, { read: { enriched: 15 }, written: 15, withOriginWeather: 14 });
  const samples = await scrape(url);
  assert.equal(samples['groundstop_read_records_total{topology="enrich",topic="flights"}'], 15);
  assert.equal(samples['groundstop_late_records_total{topology="enrich",topic="flights"}'], 1);
  assert.equal(samples['groundstop_dead_records_total{topology="enrich",topic="flights"}'], 0);
  assert.equal(samples['groundstop_weather_lookups_total{end="origin",result="hit"}'], 14);
  assert.equal(samples['groundstop_weather_lookups_total{end="dest",result="miss"}'], 13);
  assert.equal(samples['groundstop_commit_duration_seconds_count{topology="enrich"}'], 2);
});

test('a partition that moves to another process takes its gauges with it', async (context) => {
  const { observer, url, commit } = await start(context);
  observer.onTaskStart(ENRICH);
  commit(ENRICH, { stateEntries: 12 }, { watermark: 1_357_000_000_000 });
  observer.onLag({ ...ENRICH, offsets: { flights: 40 }, eventTimeSeconds: 60 });
  const held = await scrape(url);
  assert.equal(held['groundstop_state_entries{topology="enrich",partition="3"}'], 12);
  assert.equal(held['groundstop_watermark_timestamp_seconds{topology="enrich",partition="3"}'], 1_357_000_000);
  assert.equal(held['groundstop_consumer_lag_offsets{topology="enrich",partition="3",topic="flights"}'], 40);
  assert.doesNotMatch(Object.keys(held).join(), /checkpoint/);
  observer.onTaskStop(ENRICH);
  assert.doesNotMatch(Object.keys(await scrape(url)).join(), /partition=/);
});

test('the online and the published model are judged on the same flights', async (context) => {
  const { url, commit } = await start(context);
  commit(SCORE, { verdicts: verdicts([1, 0.1], [0, 0.9]) });
  assert.equal((await scrape(url))['groundstop_rolling_auc{model="online"}'], 0);

  commit(SCORE, { verdicts: verdicts([0, 0.1, 0.5], [0, 0.4, 0.5], [1, 0.35, 0.5], [1, 0.8, 0.5]) });
  const samples = await scrape(url);
  const of = (name) => ['online', 'published'].map((model) => samples[`groundstop_rolling_${name}{model="${model}"}`]);
  assert.deepEqual(of('flights'), [4, 4]);
  assert.deepEqual(of('auc'), [0.75, 0.5]);
  assert.ok(Math.abs(of('log_loss')[1] - Math.LN2) < 1e-9);
  assert.ok(Math.abs(of('predicted_late_ratio')[0] - 0.4125) < 1e-9);
  assert.equal(of('calibration_error')[1], 0);
});

test('old flights leave the window, and an AUC that does not exist is absent, not 0', async (context) => {
  const { url, commit } = await start(context);
  commit(SCORE, { verdicts: verdicts([1, 0.9], [0, 0.1]) });
  commit(SCORE, { verdicts: Array(WINDOW_FLIGHTS).fill(verdicts([0, 0.2])[0]) });
  const samples = await scrape(url);
  assert.equal(samples['groundstop_rolling_flights{model="online"}'], WINDOW_FLIGHTS);
  assert.equal(samples['groundstop_rolling_observed_late_ratio{model="online"}'], 0);
  assert.doesNotMatch(Object.keys(samples).join(), /rolling_auc/);
});
