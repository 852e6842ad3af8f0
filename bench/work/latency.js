import { setTimeout as sleep } from 'node:timers/promises';
import { readTopic, RecordCursor } from '#src/avro/readTopic.js';
import { openOutbox } from '#src/avro/topic.js';
import { openLog } from '#src/log/open.js';
import { departures, flights, outcomes, scored } from '#src/records/topics.js';
import { ensureStreamTopics } from '#src/runtime/topics.js';
import { dataSet, inputFlags } from '../harness/flights.js';
import { startKafka } from '../harness/kafka.js';
import { groundstop, measure, start } from '../harness/measure.js';
import { scratchFolder } from '../harness/places.js';
import { count, median, quantile, verdict, withSpread } from '../harness/table.js';

const TOPICS = [flights, departures, outcomes];
const FLIGHTS_A_SECOND = 1000;
const BATCH = 50;
const MOST_FLIGHTS = 36_000;
/** Sent, but not timed: the first flights meet cold code, and the last wait for later ones that never come. */
const [WARM_UP, TAIL] = [5000, 1000];
const MOST_P99_MS = 500;
const PATIENCE_MS = 120_000;

/** The first events of January in order of time, in batches of `BATCH` flights with what happened between them. */
async function batchesOfEvents(options) {
  const dataDir = scratchFolder('latency-source');
  const january = await dataSet('bts-1995', { ...options, months: 1 });
  await measure(groundstop('replay', ...inputFlags(january), '--data-dir', dataDir));
  const log = await openLog({ dataDir }, 'read');
  const events = [];
  for (const topic of TOPICS) {
    for await (const records of readTopic(log, topic)) {
      for (const record of records) events.push({ topic, record, time: topic.timeOf(record, 0) });
    }
  }
  await log.close();
  const batches = [];
  let [batch, seen] = [[], 0];
  for (const event of events.sort((a, b) => a.time - b.time)) {
    batch.push(event);
    if (event.topic !== flights || ++seen % BATCH !== 0) continue;
    batches.push(batch);
    batch = [];
    if (seen === MOST_FLIGHTS) break;
  }
  if (batches.length * BATCH <= WARM_UP + TAIL) throw new Error(`It takes over ${WARM_UP + TAIL} flights in January.`);
  return batches;
}

/** Writes as another program would, without cuts. Batches that fall due during a commit share the next. */
async function produce(log, batches, sentAt, firstScore) {
  const outboxes = new Map(await Promise.all(TOPICS.map(async (topic) => [topic, await openOutbox(log, topic)])));
  const writer = await log.writer('bench');
  let startedAt = performance.now();
  const dueAt = (index) => startedAt + (1000 * index * BATCH) / FLIGHTS_A_SECOND;
  for (let next = 0; next < batches.length;) {
    await sleep(Math.max(0, dueAt(next) - performance.now()));
    const now = next === 0 ? startedAt : performance.now();
    for (; next < batches.length && dueAt(next) <= now; next++) {
      const isTimed = next * BATCH >= WARM_UP && (batches.length - next) * BATCH > TAIL;
      for (const { topic, record } of batches[next]) {
        outboxes.get(topic).add(record);
        if (topic === flights && isTimed) sentAt.set(record.FlightId, performance.now());
      }
    }
    const appends = [...outboxes.values()].flatMap((outbox) => outbox.take());
    if (appends.length > 0) await writer.commit({ appends });
    if (next === 1) {
      // The stream has to start, and to pass over the silent weather topic.
      await firstScore;
      startedAt = performance.now();
    }
  }
  await writer.close();
}

async function firstScoreIn(log, stream) {
  while (stream.isRunning()) {
    for await (const records of readTopic(log, scored)) if (records.length > 0) return;
    await sleep(200);
  }
}

/** The milliseconds that each timed flight took, as a reader of committed scores sees them. */
async function consume(log, total, sentAt, stream) {
  const cursors = (await log.ends(scored.name)).map((_, partition) => new RecordCursor(log, scored, partition));
  const deadline = performance.now() + (1000 * total) / FLIGHTS_A_SECOND + PATIENCE_MS;
  const timed = total - WARM_UP - TAIL;
  const delays = [];
  const readOn = async (cursor) => {
    for (const { enriched } of (await cursor.next())?.records ?? []) {
      const { FlightId } = enriched.flight;
      if (sentAt.has(FlightId)) delays.push(performance.now() - sentAt.get(FlightId));
      sentAt.delete(FlightId);
    }
  };
  while (delays.length < timed) {
    if (!stream.isRunning() || performance.now() > deadline)
      throw new Error(`${delays.length} of ${timed} were scored.`);
    const positions = cursors.map(({ bytes }) => bytes.position);
    await log.waitForGrowth(positions, 1000);
    await Promise.all(cursors.map(readOn));
  }
  return delays;
}

async function timeScores({ options, flags }, batches) {
  const [input, output] = [await openLog(options, 'write'), await openLog(options, 'read')];
  await ensureStreamTopics(input);
  const stream = start(groundstop('stream', ...flags, '--data-dir', scratchFolder('latency')));
  try {
    const sentAt = new Map();
    const work = Promise.all([
      consume(output, batches.length * BATCH, sentAt, stream),
      produce(input, batches, sentAt, firstScoreIn(output, stream)),
    ]);
    const [[delays], { bytes }] = await Promise.all([work.finally(stream.kill), stream.ended]);
    return { p50: median(delays), p99: quantile(delays, 0.99), timed: delays.length, bytes };
  } finally {
    await Promise.all([input.close(), output.close()]);
  }
}

export async function* latency(options) {
  const batches = await batchesOfEvents(options);
  const kafka = await startKafka();
  try {
    const rounds = [];
    while (rounds.length < options.runs) rounds.push(await timeScores(kafka.logAt(`round${rounds.length}.`), batches));
    const [p50, p99, bytes] = ['p50', 'p99', 'bytes'].map((field) => rounds.map((round) => round[field]));
    yield {
      work: `from flight to score on Kafka, ${count(FLIGHTS_A_SECOND)} a second`,
      groundstop: `median ${withSpread(p50)} ms, p99 ${withSpread(p99)} ms, ${count(median(bytes) / 1e6)} MB`,
      target: `p99 < ${MOST_P99_MS} ms`,
      result: verdict(median(p99) < MOST_P99_MS),
      answers: `all ${count(rounds[0].timed)} timed flights scored`,
    };
  } finally {
    await kafka.stop();
  }
}
