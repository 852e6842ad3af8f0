import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { MAIN, realData, ROOT, scratch } from '../support/cli.js';

const PAGE = readFileSync(join(ROOT, 'docs/walkthroughs.md'), 'utf8');
const SECTIONS = new Map(
  PAGE.split(/^## /m)
    .slice(1)
    .map((section) => [section.split('\n')[0], section]),
);

/** Runs the shell blocks of a section in a new folder that holds the unpacked files. */
async function follow(title, files = []) {
  const cwd = scratch();
  symlinkSync(join(ROOT, 'data'), join(cwd, 'data'));
  for (const { path } of files) writeFileSync(join(cwd, basename(path, '.gz')), gunzipSync(readFileSync(path)));
  const blocks = [...SECTIONS.get(title).matchAll(/^```sh\n([^]*?)^```/gm)].map(([, block]) => block);
  const script = ['set -e', 'groundstop() { "$NODE" "$MAIN" "$@"; }', ...blocks].join('\n');
  const env = { ...process.env, NODE: process.execPath, MAIN };
  const { stdout } = await promisify(execFile)('sh', ['-c', script], { cwd, env });
  return { stdout, sizeOf: (name) => statSync(join(cwd, name)).size };
}

const airline = realData('airline-demo-small/AirlineDemoSmall.csv.gz');
const taxi = ['trip_data', 'trip_fare'].map((name) => realData(`taxi-2013/${name}.csv.gz`));

test('each walkthrough has a test here', () => {
  assert.deepEqual([...SECTIONS.keys()], ['Flights with weather', 'The airline sample', 'Taxi tips']);
});

test('the walkthrough of flights with weather ends in a model that beats chance', async () => {
  const { stdout, sizeOf } = await follow('Flights with weather');
  assert.ok(Number([...stdout.matchAll(/^AUC\D+([\d.]+)/gm)].at(-1)[1]) > 0.55);
  assert.ok(sizeOf('roc.svg') > 1000);
});

test('the walkthrough of the airline sample prints the figures that it quotes', { skip: airline.skip }, async () => {
  const { stdout, sizeOf } = await follow('The airline sample', [airline]);
  for (const figure of ['11.3179', '582,628', '10.33', '4.47']) assert.ok(stdout.includes(figure), figure);
  assert.ok(sizeOf('delays.png') > 1000);
});

test('the walkthrough of taxi tips explains over half of their variance', { skip: taxi[0].skip }, async () => {
  const { stdout, sizeOf } = await follow('Taxi tips', taxi);
  assert.ok(Number([...stdout.matchAll(/^R-squared\D+([\d.]+)/gm)].at(-1)[1]) > 0.5);
  assert.ok(sizeOf('tips.png') > 1000);
});
