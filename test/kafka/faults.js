import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { lastRecord } from '#src/avro/readTopic.js';
import { scoreProgress } from '#src/runtime/topics.js';
import { seededRandom } from '../support/chunks.js';
import { groundstopJson } from '../support/cli.js';
import { freshLog } from '../support/kafka.js';
import { stableMembers } from './clients.js';
import { Fleet } from './fleet.js';
import { openGate } from './gate.js';
import { assertSameScores, embeddedRun, recordsOf, sampleDays, withLog } from './scores.js';
import { until } from './until.js';

const SESSION_MS = 3000;
const DAY_SECONDS = 86_400;
/** The replay is paced to last this long for each fault, which is several times what one takes. */
const SECONDS_A_FAULT = 30;

function faultsOf({ fleet, broker, gate, options, random }) {
  // Of the scorers, the oldest is the one at work.
  const any = (kind) => fleet.of(kind)[kind === 'score' ? 0 : Math.floor(random() * fleet.of(kind).length)];
  const killedAt = {};
  /** Gives the member ids once they are those of the living processes. */
  const inGroup = (kind) =>
    until(`all of ${kind} are in their group`, async () => {
      assert.deepEqual(fleet.crashes, []);
      if (Date.now() < killedAt[kind] + SESSION_MS) return undefined;
      const ids = await stableMembers(options, kind);
      return ids?.length === fleet.of(kind).length && ids;
    });
  const kill = async (kind, between = () => undefined) => {
    if (kind !== 'replay') await inGroup(kind);
    await sleep(random() * 500);
    const member = any(kind);
    await fleet.stop(member, 'SIGKILL');
    killedAt[kind] = Date.now();
    between(member);
    return fleet.start(kind, member.dataDir);
  };
  const freeze = async (kind) => {
    const before = await inGroup(kind);
    const { child } = any(kind);
    child.kill('SIGSTOP');
    if (fleet.of(kind).length === 1) fleet.start(kind);
    await until('the group has dropped it', async () => {
      const now = await stableMembers(options, kind);
      return now && before.some((id) => !now.includes(id));
    });
    await sleep(1000 + random() * 1000);
    child.kill('SIGCONT');
  };
  const leave = async (kind) => {
    await inGroup(kind);
    const member = any(kind);
    assert.equal(await fleet.stop(member, 'SIGTERM'), 0, member.stderr);
    if (fleet.of(kind).length === 0) fleet.start(kind);
  };
  const join = async (kind, most) => {
    if (fleet.of(kind).length >= most) await leave(kind);
    fleet.start(kind);
  };
  return {
    'kill -9 replay': () => kill('replay'),
    'kill -9 enrich': () => kill('enrich'),
    'kill -9 score': () => kill('score'),
    'enrich frozen until the group drops it': () => freeze('enrich'),
    'score frozen until the group drops it': () => freeze('score'),
    'an enrich worker joins': () => join('enrich', 3),
    'an enrich worker leaves': () => leave('enrich'),
    'a scorer joins and one leaves': () => join('score', 2).then(() => leave('score')),
    'a state folder is deleted': () => kill('enrich', ({ dataDir }) => rmSync(dataDir, { recursive: true })),
    'the broker restarts': () => broker.restart(random() < 0.5 ? 'SIGKILL' : 'SIGTERM'),
    // A process that runs has its schemas already, so one must start during the outage to feel it.
    'the registry is down': async () => {
      const member = await kill('enrich', () => (gate.outage = random() < 0.5 ? 'hang up' : 503));
      await until('it waits for the registry', () => /Waiting for the registry/.test(member.stderr));
      gate.outage = undefined;
    },
  };
}

/** Each name once in a seeded order, and then again, as long as needed. */
function* dealt(names, random) {
  for (;;) {
    const deck = [...names];
    while (deck.length > 0) yield deck.splice(Math.floor(random() * deck.length), 1)[0];
  }
}

/**
 * Replays days of the sample through separate processes while faults strike, and checks that the scores are those
 * of an undisturbed run on the embedded log. The seed fixes the faults and their pauses, but not what they hit.
 */
export async function checkUnderFaults({ broker, registry, count, days, seed, say = () => undefined }) {
  const random = seededRandom(seed);
  const inputs = sampleDays(days);
  const expected = (await embeddedRun(inputs)).scores;
  const gate = await openGate(registry.url);
  const { options, flags } = freshLog(broker.address, gate.url);
  const shared = [...flags, '--partitions', '4', '--session-timeout', `${SESSION_MS}ms`];
  const speed = Math.round((days * DAY_SECONDS) / ((count + 5) * SECONDS_A_FAULT));
  const fleet = new Fleet({
    replay: ['replay', ...inputs, '--speed', `${speed}`, ...shared],
    enrich: ['stream', 'enrich', ...shared],
    score: ['stream', 'score', ...shared],
  });
  const faults = faultsOf({ fleet, broker, gate, options, random });

  const scorerStep = async () => {
    assert.deepEqual(fleet.crashes, []);
    const direct = { ...options, registry: registry.url };
    return (await withLog(direct, (log) => lastRecord(log, scoreProgress)))?.cut ?? -1;
  };
  const scoringGoesOn = async () => {
    const before = await scorerStep();
    await until('scoring goes on', async () => (await scorerStep()) > before);
  };

  try {
    for (const kind of ['replay', 'enrich', 'enrich', 'score']) fleet.start(kind);
    await scoringGoesOn();
    const names = dealt(Object.keys(faults), random);
    for (let n = 1; n <= count; n++) {
      const name = names.next().value;
      await sleep(random() * 500);
      assert.equal(fleet.of('replay').length, 1, `the replay still runs at fault ${n}. ${fleet.crashes}`);
      say(`${n}. ${name}`);
      await faults[name]();
      // Other times, the next fault strikes in the middle of the recovery.
      if (random() < 0.75) await scoringGoesOn();
    }
    await fleet.stop(fleet.of('replay')[0], 'SIGKILL');
    await groundstopJson(['replay', ...inputs, ...shared]);
    await until('every flight is scored', async () => {
      assert.deepEqual(fleet.crashes, []);
      return new Map(await recordsOf(options, 'scored')).size >= expected.length;
    });
    await fleet.stopAll('SIGTERM');
    assertSameScores(await recordsOf(options, 'scored'), expected);
    for (const topic of ['flights', 'enriched'])
      assert.equal((await recordsOf(options, topic)).length, expected.length);
    assert.deepEqual(
      await recordsOf(options, 'dead-letters').then((letters) => letters.filter(([key]) => !/csv/.test(key))),
      [],
    );
    return expected.length;
  } finally {
    await fleet.stopAll('SIGKILL');
  }
}
