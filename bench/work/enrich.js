import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { readTopic } from '#src/avro/readTopic.js';
import { bind } from '#src/avro/topic.js';
import { openLog } from '#src/log/open.js';
import { enriched } from '#src/records/topics.js';
import { dataSet, inputFlags } from '../harness/flights.js';
import { startKafka } from '../harness/kafka.js';
import { groundstop, inTurn, measure, start } from '../harness/measure.js';
import { cachedFolder, fromRoot, needPrograms, scratchFolder } from '../harness/places.js';
import { comparison, count } from '../harness/table.js';

const [POM, SOURCE] = ['pom.xml', 'Enrich.java'].map((name) => fromRoot(`bench/peers/streams/${name}`));
const VERSION = />kafka-streams<\/artifactId>\s*<version>(.*)</.exec(readFileSync(POM, 'utf8'))[1];
const peerEnriched = { ...enriched, name: 'peer-enriched' };

async function buildPeer() {
  needPrograms('mvn', 'javac');
  const hash = createHash('sha256').update(readFileSync(POM)).update(readFileSync(SOURCE)).digest('hex');
  const folder = await cachedFolder(`streams-${hash.slice(0, 8)}`, async (draft) => {
    await start(['mvn', '-B', '-q', '-f', POM, 'dependency:copy-dependencies', `-DoutputDirectory=${draft}`]).ended;
    await start(['javac', '-cp', join(draft, '*'), '-d', draft, SOURCE]).ended;
  });
  return `${folder}:${join(folder, '*')}`;
}

/** Each flight must be in the topic once, and each is reduced to a hash of all its fields. */
async function digestsOf(log, topic) {
  const digests = new Map();
  const rounded = (_, value) => (typeof value === 'number' ? Math.round(value * 1e6) : value);
  for await (const records of readTopic(log, topic)) {
    for (const record of records) {
      const { FlightId } = record.flight;
      if (digests.has(FlightId)) throw new Error(`${topic.name} has ${FlightId} twice.`);
      digests.set(FlightId, createHash('sha256').update(JSON.stringify(record, rounded)).digest('base64'));
    }
  }
  return digests;
}

async function checkSameRecords(log, flights) {
  const [ours, theirs] = [await digestsOf(log, enriched), await digestsOf(log, peerEnriched)];
  if (ours.size !== flights || theirs.size !== flights) {
    throw new Error(`Of ${flights} flights, groundstop wrote ${ours.size} and Kafka Streams ${theirs.size}.`);
  }
  for (const [id, digest] of ours) if (theirs.get(id) !== digest) throw new Error(`The answers differ for ${id}.`);
}

async function enrich({ flags }, data) {
  const own = [...flags, '--data-dir', scratchFolder('enrich')];
  const { answer } = await measure(groundstop('replay', ...inputFlags(data), '--no-departures', ...own));
  return { ...(await measure(groundstop('stream', 'enrich', '--until-end', ...own))), flights: answer.flights.used };
}

async function enrichInStreams({ options }, flights, classPath) {
  const log = await openLog(options, 'write');
  try {
    await log.ensureTopics([peerEnriched]);
    const { schemaId } = await bind(log, peerEnriched);
    const [folder, cores] = [scratchFolder('streams'), availableParallelism()];
    const java = ['java', '-Xmx512m', '-XX:+UseParallelGC', '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn'];
    const args = [options.brokers[0], options.prefix, fromRoot('schemas'), schemaId, flights, cores, folder];
    const sample = await start([...java, '-cp', classPath, 'Enrich', ...args]).ended;
    await checkSameRecords(log, flights);
    return sample;
  } finally {
    await log.close();
  }
}

export async function* besideStreams(options) {
  const data = await dataSet('nyc-2017', options);
  const classPath = await buildPeer();
  const kafka = await startKafka();
  try {
    // In each round, both read the topics that were filled for it.
    const logOf = (round) => kafka.logAt(`round${round}.`);
    let latest;
    const [ours, theirs] = await inTurn(
      options.runs,
      { name: 'stream enrich', run: async (round) => (latest = await enrich(logOf(round), data)) },
      { name: 'Kafka Streams', run: (round) => enrichInStreams(logOf(round), latest.flights, classPath) },
    );
    yield comparison({
      work: '`enrich` on one broker, exactly once, nyc-2017',
      ours,
      peer: `Kafka Streams ${VERSION}`,
      theirs,
      target: { faster: 1, memory: 0.5 },
      answers: `the same ${count(ours[0].flights)} records`,
    });
  } finally {
    await kafka.stop();
  }
}
