// Runs the command lines of docker-compose.yml as local processes, on a real broker and under a real Prometheus.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse, stringify } from 'yaml';
import { findProgram } from '../support/browser.js';
import { groundstopJson, ROOT, scratch, startGroundstop } from '../support/cli.js';
import { announcedUrl, eventually } from '../support/http.js';
import { useKafka } from '../support/kafka.js';
import { skipUnless } from '../support/needs.js';

const noPrometheus = skipUnless(findProgram('prometheus') && findProgram('promtool'), 'prometheus and promtool');
const { skip, fresh } = noPrometheus ? { skip: noPrometheus } : await useKafka();

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const { services } = parse(read('docker-compose.yml'), { merge: true });

/** A service's arguments, with paths in the checkout, free ports on loopback, and other values for some flags. */
function argumentsOf(service, changes = {}) {
  const values = {
    '--port': '0',
    '--metrics-port': '0',
    '--host': '127.0.0.1',
    '--metrics-host': '127.0.0.1',
    ...changes,
  };
  return services[service].command
    .split(' ')
    .map((word, i, words) => values[words[i - 1]] ?? word.replace('/app/', ROOT));
}

function prometheusArguments(folder, urls) {
  const config = parse(read('deploy/prometheus/prometheus.yml'));
  config.global = { scrape_interval: '1s', evaluation_interval: '1s' };
  config.rule_files = config.rule_files.map((name) => join(ROOT, 'deploy/prometheus', name));
  const static_configs = [{ targets: urls.map((url) => new URL(url).host) }];
  config.scrape_configs = [{ job_name: config.scrape_configs[0].job_name, static_configs }];
  writeFileSync(join(folder, 'prometheus.yml'), stringify(config));
  return [
    `--config.file=${folder}/prometheus.yml`,
    `--storage.tsdb.path=${folder}/tsdb`,
    '--web.listen-address=127.0.0.1:0',
  ];
}

const QUERIES = readdirSync(join(ROOT, 'deploy/grafana/dashboards'))
  .flatMap((name) => JSON.parse(read(`deploy/grafana/dashboards/${name}`)).panels)
  .flatMap(({ targets }) => targets.map(({ expr }) => expr.replaceAll('$__rate_interval', '1m')));

test('Prometheus watches a paced replay', { skip }, async (context) => {
  const folder = scratch();
  const children = [];
  const own = (child) => (children.push({ child, ended: once(child, 'close') }), child);
  context.after(() => Promise.all(children.map(({ child, ended }) => (child.kill('SIGKILL'), ended))));
  const { flags } = fresh();
  const start = (service, changes) =>
    own(startGroundstop([...argumentsOf(service, changes), ...flags, '--data-dir', scratch()]));

  const model = join(folder, 'model.json');
  writeFileSync(join(folder, 'rows.csv'), 'ArrDel15,DepHour\n0,6\n1,7\n0,9\n0,12\n0,17\n1,19\n1,21\n');
  await groundstopJson(
    ['fit', '--data', 'rows.csv', '--formula', 'ArrDel15 ~ DepHour', '--model', 'logit', '--save', model],
    { cwd: folder },
  );
  await groundstopJson(['publish', '--model', model, ...flags]);

  const processes = [start('enrich'), start('score'), start('serve', { '--model': model }), start('worker')];
  const urls = await Promise.all(processes.map((child) => announcedUrl(child)));
  const prometheus = await announcedUrl(
    own(spawn('prometheus', prometheusArguments(folder, urls))),
    /Listening on.*address=(127\.0\.0\.1:[1-9]\d*)/,
  );
  start('replay', { '--speed': '14400' }).stderr.resume();

  const ask = async (path) => (await (await fetch(`${prometheus}/api/v1/${path}`)).json()).data;
  const values = async (query) =>
    (await ask(`query?${new URLSearchParams({ query })}`)).result.map(({ value }) => Number(value[1]));

  await context.test('every dashboard query returns data', () =>
    eventually(async () => {
      await fetch(`${urls[2]}/v1/predict`, { method: 'POST', body: '{"DepHour": 8}' });
      const [judged] = await values('groundstop_rolling_flights{model="published"}');
      assert.ok(judged > 300, 'too few flights have landed');
      for (const query of QUERIES) assert.ok((await values(query)).some(Number.isFinite), `no data for ${query}`);
    }, 120),
  );

  await context.test('the figures are those of the sample, which has weather at its origins only', async () => {
    const share = async (end) => {
      const lookups = `groundstop_weather_lookups_total{end="${end}"`;
      return (await values(`sum(${lookups},result="hit"}) / sum(${lookups}})`))[0];
    };
    assert.ok((await share('origin')) > 0.9);
    assert.equal(await share('dest'), 0);
    const { departures } = await (await fetch(`${urls[2]}/v1/departures?airport=JFK`)).json();
    assert.equal(departures[0].Reasons[0].Column, 'DepHour');
  });

  await context.test('promtool passes the metrics of each process, and the docs list them all', async () => {
    for (const url of urls) {
      const input = await (await fetch(`${url}/metrics`)).text();
      execFileSync('promtool', ['check', 'metrics'], { input });
      for (const [, name] of input.matchAll(/^# TYPE groundstop_(\w+)/gm)) {
        assert.ok(read('docs/monitoring.md').includes(`\`${name}\``), name);
      }
      assert.ok((await fetch(`${url}/readyz`)).ok);
    }
  });

  await context.test('the alerts read only metrics that exist, and none fires', async () => {
    const known = await ask('label/__name__/values');
    for (const [name] of read('deploy/prometheus/alerts.yml').matchAll(/groundstop_\w+/g))
      assert.ok(known.includes(name), name);
    const rules = (await ask('rules')).groups.flatMap((group) => group.rules);
    assert.deepEqual(
      rules.filter(({ health, state }) => health !== 'ok' || state === 'firing'),
      [],
    );
  });
});
