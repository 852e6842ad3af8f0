import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fit, openJobs, replay, stream, submit } from '#src/index.js';
import { openLog } from '#src/log/open.js';
import { groundstop, scratch } from '../support/cli.js';
import { eventually } from '../support/http.js';
import { DAY, makeTraffic, saveTraffic, START } from '../support/traffic.js';
import { FORMULA, savedRows } from './rows.js';

const data = savedRows(300);

test('a job that was left prints later what its command would have, with no broker', async () => {
  const cwd = scratch();
  const run = (...args) => groundstop(args, { cwd });
  const call = ['fit', '--data', data, '--formula', FORMULA];
  const [direct, left] = await Promise.all([run(...call, '--save', 'direct.json'), run(...call, '--no-wait')]);
  assert.match(left.stdout, /^[a-f\d]{10}\n$/);
  const id = left.stdout.trim();

  assert.match((await run('jobs', 'wait', id)).stdout, /is done/);
  const result = await run('jobs', 'result', id, '--save', 'later.json');
  assert.equal(result.stdout, direct.stdout.replace('direct.json', 'later.json'));
  assert.deepEqual(readFileSync(join(cwd, 'later.json')), readFileSync(join(cwd, 'direct.json')));
  assert.match((await run('jobs', 'list')).stdout, new RegExp(`${id} +done +local .* fit logit on`));
  assert.equal((await run('jobs', 'clean')).stdout, 'Deleted 1 job.\n');
  const gone = await run('jobs', 'status', id);
  assert.deepEqual([gone.code, /There is no job/.test(gone.stderr)], [2, true]);
});

test('a job that fails keeps its reason, and so does one whose process is killed', async () => {
  const dataDir = scratch();
  // On an empty log, refits wait for flights.
  await (await openLog({ dataDir }, 'write')).close();
  const jobs = await openJobs({ dataDir });
  const wrong = await submit({ command: 'fit', options: { dataDir, data: [data], formula: 'Late ~ Carier' } });
  const endless = await submit({ command: 'fit', options: { dataDir, every: DAY } });
  const pid = await eventually(async () => Number(/process (\d+)/.exec((await jobs.logs(endless.id))[0].text)[1]));
  await assert.rejects(jobs.clean([endless.id]), /is running/).finally(() => process.kill(pid, 'SIGKILL'));

  assert.match((await jobs.wait(wrong.id)).reason, /Carrier/);
  await assert.rejects(jobs.result(wrong.id), { name: 'InputError' });
  assert.match((await jobs.wait(endless.id)).reason, /was killed/);
});

test('refits follow event time, and the stream scores with what they publish', async (context) => {
  const dataDir = scratch();
  const { flights, weather } = makeTraffic({ days: 8, aircraft: 10 });
  async function fly(from, to) {
    const within = (time) => time >= START + (from + 0.4) * DAY && time < START + (to + 0.4) * DAY;
    const part = {
      flights: flights.filter((one) => within(one.departure)),
      weather: weather.filter((one) => within(one.hourStart)),
    };
    // The job holds the log for a moment when it publishes.
    await eventually(() => replay({ ...saveTraffic(part), dataDir }));
    await eventually(() => stream({ dataDir, untilEnd: true, features: 'basic' }));
  }
  await fly(0, 2);
  const jobs = await openJobs({ dataDir });
  const { id } = await submit({ command: 'fit', options: { dataDir, every: 3 * DAY, formula: 'ArrDel15 ~ DepHour' } });
  context.after(() => jobs.cancel(id));
  const published = async (count) => {
    const found = (await jobs.logs(id)).flatMap(({ text }) =>
      [/^Published (\S+) as of (\S+)\.$/.exec(text) ?? []].filter((one) => one.length),
    );
    assert.equal(found.length, count);
    return found.map(([, name, time]) => ({ name, time: Date.parse(time) }));
  };

  await eventually(() => published(1));
  await fly(2, 3);
  await fly(3, 6);
  const [first, second] = await eventually(() => published(2));
  assert.ok(second.time - first.time >= 3 * DAY);
  assert.equal((await jobs.cancel(id)).state, 'cancelled');
  await fly(6, 7);
  const { stdout } = await groundstop(['consume', 'scored', '--format', 'csv', '--data-dir', dataDir]);
  assert.ok(stdout.includes(first.name) && stdout.includes(second.name));
});

test('a call that cannot become a job is refused at once, with the way out', async () => {
  const table = { data: ['topic:rows'], formula: FORMULA, cluster: true };
  const refusals = [
    [() => fit(table), /--cluster needs Kafka/],
    [() => fit({ ...table, data: [data] }), /groundstop load/],
    [() => fit({ ...table, where: 'Hour > 9' }), /--where does not go with --cluster/],
    [() => fit({ data: [data], formula: FORMULA, every: DAY }), /without --data/],
    [() => submit({ command: 'fit', options: { ...table, save: 'model.json' } }), /jobs result ID --save/],
    [() => submit({ command: 'summary', options: { data: ['-'] } }), /standard input/],
    [() => submit({ command: 'predict', options: { ...table, model: 'm.json', out: 'p.csv' } }), /--out topic:NAME/],
  ];
  for (const [call, message] of refusals) await assert.rejects(call, { name: 'InputError', message });
});
