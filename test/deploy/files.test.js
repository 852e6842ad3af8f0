import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse, parseAllDocuments } from 'yaml';
import { createProgram } from '#src/cli/program.js';
import { findProgram } from '../support/browser.js';
import { skipUnless } from '../support/needs.js';
import { ROOT } from '../support/cli.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const { services } = parse(read('docker-compose.yml'), { merge: true });
const ours = Object.values(services).filter(({ build }) => build);
const { resources } = parse(read('deploy/kubernetes/kustomization.yaml'));
const manifests = resources.flatMap((name) =>
  parseAllDocuments(read(`deploy/kubernetes/${name}`)).map((each) => each.toJS()),
);
const containers = manifests.flatMap(({ spec }) => spec?.template?.spec.containers ?? []);

/** Parses a command line without running it, and gives the command. */
function parsed(args) {
  const program = createProgram();
  let chosen;
  const disarm = (command) =>
    command.commands.length > 0 ? command.commands.forEach(disarm) : command.action(() => void (chosen = command));
  disarm(program);
  program.parse(args, { from: 'user' });
  return chosen;
}

const portOf = (command) => command.opts().metricsPort ?? command.opts().port;

test('every command line and variable in the compose file and the manifests is one that groundstop takes', () => {
  const settings = manifests.find(({ kind }) => kind === 'ConfigMap').data;
  const calls = [
    ...ours.map(({ command, environment }) => [command.split(' '), environment]),
    ...containers.map(({ args }) => [args, settings]),
  ];
  assert.ok(calls.length >= 8);
  for (const [args, environment] of calls) {
    Object.assign(process.env, environment);
    const command = parsed(args);
    for (const [name, value] of Object.entries(environment)) {
      delete process.env[name];
      const option = command.options.find(({ envVar }) => envVar === name);
      assert.equal(String(command.getOptionValue(option?.attributeName())), value, `${args[0]} does not read ${name}`);
    }
    for (const path of args.filter((arg) => arg.startsWith('/app/')))
      assert.ok(existsSync(join(ROOT, path.slice(5))), path);
  }
});

test('probes and Prometheus look at the ports that the processes open to them', () => {
  const opened = (args) => {
    const command = parsed(args);
    assert.equal(command.opts().metricsHost ?? command.opts().host, '0.0.0.0');
    return portOf(command);
  };
  for (const { args, ports } of containers) assert.equal(ports[0].containerPort, opened(args));
  const [{ dns_sd_configs: targets }] = parse(read('deploy/prometheus/prometheus.yml')).scrape_configs;
  for (const { names, port } of targets) {
    for (const { command, healthcheck } of names.map((name) => services[name])) {
      assert.equal(opened(command.split(' ')), port);
      assert.ok(healthcheck.test.at(-1).includes(`:${port}/readyz`));
    }
  }
});

test('images are pinned, ports are on loopback, and what keeps running has a health check', () => {
  for (const [name, { image, ports = [], restart, healthcheck, volumes = [] }] of Object.entries(services)) {
    if (image) assert.match(image, /:v?\d+\.\d+\.\d+$/);
    for (const port of ports) assert.match(port, /^127\.0\.0\.1:/);
    if (restart === 'unless-stopped') assert.ok(healthcheck.test, name);
    for (const [source] of volumes.map((volume) => volume.split(':'))) {
      if (source.startsWith('.')) assert.ok(existsSync(join(ROOT, source)), source);
    }
  }
  assert.deepEqual(readdirSync(join(ROOT, 'deploy/kubernetes')).sort(), [...resources, 'kustomization.yaml'].sort());
});

test('the image holds all that the package ships, and does not run as root', () => {
  const lastStage = read('deploy/Dockerfile')
    .split(/^FROM /m)
    .at(-1);
  for (const folder of JSON.parse(read('package.json')).files)
    assert.ok(lastStage.includes(` /app/${folder}\n`), folder);
  assert.match(lastStage, /^USER [1-9]/m);
});

const promtool = findProgram('promtool');

test(
  'promtool passes the configuration, and each alert fires in a test',
  { skip: skipUnless(promtool, 'promtool on PATH') },
  () => {
    const cwd = join(ROOT, 'deploy/prometheus');
    execFileSync('promtool', ['check', 'config', 'prometheus.yml'], { cwd });
    execFileSync('promtool', ['test', 'rules', 'alerts.test.yml'], { cwd });

    const alerts = parse(read('deploy/prometheus/alerts.yml')).groups.flatMap(({ rules }) =>
      rules.map(({ alert }) => alert),
    );
    const checks = parse(read('deploy/prometheus/alerts.test.yml')).tests.flatMap((each) => each.alert_rule_test);
    const fired = checks.filter((check) => check.exp_alerts.length > 0).map(({ alertname }) => alertname);
    assert.deepEqual(new Set(fired), new Set(alerts));
    for (const alert of alerts) assert.ok(read('docs/monitoring.md').includes(alert), `${alert} is not in the docs`);
  },
);
