import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readTopic } from '#src/avro/readTopic.js';
import { openOutbox } from '#src/avro/topic.js';
import { Inbox } from '#src/cluster/messages.js';
import { WORKING_TOPICS } from '#src/cluster/topics.js';
import { fit, load, openJobs, predict, replay, stream, submit, summary, transform } from '#src/index.js';
import { openLog } from '#src/log/open.js';
import { enriched, outcomes } from '#src/records/topics.js';
import { scratch, startGroundstop } from '../support/cli.js';
import { announcedUrl, eventually, scrape } from '../support/http.js';
import { useKafka } from '../support/kafka.js';
import { DAY, landing, makeTraffic, saveTraffic } from '../support/traffic.js';
import { assertAlike, FORMULA, savedRows } from './rows.js';

const { skip, fresh, broker } = await useKafka();

const asJson = (value) => JSON.parse(JSON.stringify(value));
const newFile = (name) => join(scratch(), name);

test('a cluster of workers', { skip }, async (context) => {
  const { options: connection, flags } = fresh();
  const options = { ...connection, partitions: 3 };
  const children = new Map();
  context.after(() => Promise.all([...children.values()].map(({ child, ended }) => (child.kill('SIGKILL'), ended))));
  function start(...args) {
    const child = startGroundstop([...args, ...flags]);
    children.set(child.pid, { child, ended: once(child, 'close') });
    return child;
  }
  const startWorker = async () => {
    const child = start('worker', '--threads', '1', '--session-timeout', '4s', '--metrics-port', '0');
    return { child, url: await announcedUrl(child) };
  };
  const [jobs, log] = await Promise.all([openJobs(options), openLog(options, 'write')]);
  context.after(() => Promise.all([jobs.close(), log.close()]));

  const file = { data: [savedRows(9000)] };
  const topic = { ...options, data: ['topic:rows'], cluster: true };
  await load({ ...options, ...file, topic: 'rows' });
  const boost = { formula: FORMULA, model: 'boost', trees: { rounds: 30, depth: 3, seed: 7, validateOn: 'last' } };
  let workers;

  await context.test(
    'with no workers, a fit says how to start one, and a job that is left waits for them',
    async () => {
      const warnings = [];
      const [left] = await Promise.all([
        submit({ command: 'summary', options: topic }, { warn: (text) => warnings.push(text) }),
        assert.rejects(fit({ ...topic, formula: FORMULA, sessionTimeout: 1000 }), /no workers.*\n.*groundstop worker/),
      ]);
      assert.equal(left.state, 'waiting');
      assert.match(warnings[0], /groundstop worker/);
      workers = await Promise.all([startWorker(), startWorker()]);
      await jobs.wait(left.id);
      assertAlike((await jobs.result(left.id)).result, asJson(await summary(file)));
    },
  );

  await context.test('two jobs at once give the local logit and the local linear model', async () => {
    const asked = [{ formula: FORMULA }, { formula: '`Arr.Delay` ~ Carrier * Hour', model: 'linear' }];
    const results = await Promise.all(asked.map((each) => fit({ ...topic, ...each })));
    for (const [at, each] of asked.entries()) assertAlike(results[at], asJson(await fit({ ...file, ...each })));
  });

  await context.test('a pass sends as many bytes for a table of a tenth of the rows', async () => {
    await load({ ...options, data: [savedRows(900)], topic: 'few' });
    const bytesOfSums = async (name) => {
      const { id } = await submit({
        command: 'fit',
        options: { ...topic, data: [`topic:${name}`], formula: 'Late ~ Hour', maxIterations: 1 },
      });
      const { passes } = await jobs.wait(id);
      return passes.bytes / passes.count;
    };
    const [few, many] = await Promise.all(['few', 'rows'].map(bytesOfSums));
    assert.ok(few > 0 && Math.abs(many / few - 1) < 0.05, `${few} and ${many}`);
  });

  await context.test('predictions go to a topic, and are the local ones in their order', async () => {
    const [model, here, there] = ['model.json', 'here.jsonl', 'there.jsonl'].map(newFile);
    await fit({ data: [savedRows(300)], where: "Carrier <> 'WN'", formula: FORMULA, save: model });
    const asked = { model, keep: ['Carrier', 'Arr.Delay'], residuals: true };
    const result = await predict({ ...topic, ...asked, out: 'topic:predicted' });
    assert.deepEqual({ ...result, out: here }, await predict({ ...file, ...asked, out: here }));
    assert.ok(result.rowsMissing > 0 && result.unseenLevels.Carrier > 0);
    await transform({ ...connection, data: ['topic:predicted'], out: there });
    const rowsOf = (path) =>
      readFileSync(path, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    assert.deepEqual(rowsOf(there), rowsOf(here));
    await assert.rejects(predict({ ...topic, ...asked, out: 'topic:predicted' }), /never replaced/);
  });

  await context.test('a job that fails keeps its reason, and one that is cancelled stays so', async () => {
    const wrong = await submit({ command: 'fit', options: { ...topic, formula: 'Hour ~ Carrier' } });
    const long = await submit({
      command: 'fit',
      options: { ...topic, ...boost, trees: { rounds: 9999, validation: 0 } },
    });
    assert.match((await jobs.wait(wrong.id)).reason, /needs a binary response/);
    await assert.rejects(jobs.result(wrong.id), { name: 'InputError' });
    await eventually(async () => assert.ok((await jobs.status(long.id)).passes));
    const { state, reason } = await jobs.cancel(long.id);
    assert.equal(state, 'cancelled', reason);
    await eventually(async () => {
      for (const { url } of workers) assert.equal((await scrape(url)).groundstop_worker_led_jobs, 0);
    });
    await assert.rejects(jobs.result(long.id), /was cancelled/);
  });

  await context.test(
    'flights meet their outcomes on any partition, as far as the topics went at submission',
    async () => {
      await replay({ ...options, ...saveTraffic(makeTraffic({ days: 6, aircraft: 60 })) });
      await stream({ ...options, untilEnd: true, features: 'basic' });
      const writer = await log.writer('another-producer');
      const outbox = await openOutbox(log, outcomes);
      const flights = [];
      for await (const records of readTopic(log, enriched)) flights.push(...records.map(({ flight }) => flight));
      const correct = (some, delay) =>
        writer.commit({
          appends: outbox.pack(
            some.map((one) => landing(one, delay)),
            2,
          ),
        });
      await correct(flights.slice(0, 200), 90);

      const forest = { model: 'forest', trees: { rounds: 3, depth: 4 } };
      const [here, there] = ['here.json', 'there.json'].map(newFile);
      const local = await fit(options);
      await fit({ ...options, ...forest, save: here });
      const left = await Promise.all(
        [{}, forest].map((each) => submit({ command: 'fit', options: { ...options, ...each, cluster: true } })),
      );
      await correct(flights.slice(200, 600), -5);
      await writer.close();
      for (const { id } of left) await jobs.wait(id);
      assertAlike((await jobs.result(left[0].id)).result, asJson(local));
      await jobs.result(left[1].id, { save: there });
      assert.deepEqual(readFileSync(there), readFileSync(here));
    },
  );

  await context.test('a job that refits publishes a model, and waits for event time to move on', async () => {
    const { id } = await submit({
      command: 'fit',
      options: { ...options, cluster: true, every: 7 * DAY, formula: 'ArrDel15 ~ DepHour' },
    });
    const { result } = await eventually(() => jobs.result(`${id}-1`));
    assert.equal(result.published, true);
    assert.equal((await jobs.cancel(id)).state, 'cancelled');
    await assert.rejects(jobs.status(`${id}-2`), /There is no job/);
  });

  await context.test(
    'seeded trees are the local ones, although the submitter, the leader and the broker die',
    async () => {
      const [here, there] = ['here.json', 'there.json'].map(newFile);
      await fit({ ...file, ...boost, save: here });
      const trees = ['--rounds', '30', '--depth', '3', '--seed', '7', '--validate-on', 'last'];
      const submitter = start(
        'fit',
        '--cluster',
        '--data',
        'topic:rows',
        '--formula',
        FORMULA,
        '--model',
        'boost',
        ...trees,
      );
      const id = (await announcedUrl(submitter, /Job (\w+) is submitted/)).replace('http://', '');
      submitter.kill('SIGKILL');
      const hasPassed = (least) => eventually(async () => assert.ok((await jobs.status(id)).passes?.count >= least));

      await hasPassed(12);
      const leaders = (await jobs.logs(id)).flatMap(({ text }) => /process id (\d+)/.exec(text)?.[1] ?? []);
      children.get(Number(leaders.at(-1))).child.kill('SIGKILL');
      await eventually(async () => assert.ok((await jobs.status(id)).passes.replayed >= 10));
      await broker.restart?.('SIGKILL');

      assert.equal((await jobs.wait(id)).state, 'done');
      await jobs.result(id, { save: there });
      assert.deepEqual(readFileSync(there), readFileSync(here));
    },
  );

  await context.test('the worker that is left owns all shards, and stops cleanly', async () => {
    const { child, url } = workers.find((worker) => worker.child.signalCode === null);
    const metrics = await scrape(url);
    assert.equal(metrics.groundstop_worker_shards, 3);
    assert.ok(metrics['groundstop_worker_answers_total{result="answered"}'] > 100);
    child.kill('SIGTERM');
    assert.deepEqual(await children.get(child.pid).ended, [0, null]);
  });

  await context.test('clean leaves no record of any job for compaction to keep', async () => {
    assert.ok((await jobs.clean()).length > 10);
    assert.deepEqual(await jobs.list(), []);
    const live = new Set();
    for (const spec of WORKING_TOPICS) {
      for (const [partition, end] of (await log.ends(spec.name)).entries()) {
        for await (const { key, isDeleted } of new Inbox(log, spec, partition).until(end))
          live[isDeleted ? 'delete' : 'add'](`${spec.name} ${partition} ${key}`);
      }
    }
    assert.deepEqual([...live], []);
  });
});
