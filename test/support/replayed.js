import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTopic } from '#src/avro/readTopic.js';
import { replay } from '#src/index.js';
import { openLog } from '#src/log/open.js';
import { deadLetters, departures, flights, outcomes, weather } from '#src/records/topics.js';
import { cuts } from '#src/runtime/topics.js';
import { scratch } from './cli.js';

/** Writes text or bytes to a new folder, and gives the path. */
export function saved(content, name = 'flights.csv') {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

/** The records of the topics that a replay writes. Those of flights are in order of id. */
export async function topicsIn(dataDir) {
  const log = await openLog({ dataDir }, 'read');
  const held = {};
  for (const [name, topic] of Object.entries({ flights, departures, outcomes, weather, deadLetters, cuts })) {
    held[name] = [];
    for await (const records of readTopic(log, topic)) held[name].push(...records);
    if (held[name][0]?.FlightId) held[name].sort((a, b) => (a.FlightId < b.FlightId ? -1 : 1));
  }
  await log.close();
  return held;
}

/** Replays the contents of flight files into a new log, and gives the summary with the log's records. */
export async function replayed(contents, options = {}) {
  const dataDir = scratch();
  const summary = await replay({ flights: [contents].flat().map((content) => saved(content)), dataDir, ...options });
  return { summary, ...(await topicsIn(dataDir)) };
}

/** Made-up flights in the Data Expo layout, in no order: a header and rows, as arrays of cells. */
export function madeUpFlights({ month = 3, days = 3, count = 60, seed = 1 } = {}) {
  let state = seed;
  const below = (n) => (state = (state * 48271) % 2147483647) % n;
  const hhmm = (minutes) => Math.floor((((minutes % 1440) + 1440) % 1440) / 60) * 100 + ((minutes + 1440) % 60);
  const airports = ['JFK', 'BOS', 'ATL', 'MIA', 'DTW', 'PHL'];
  const rows = Array.from({ length: count }, (_, i) => {
    const [due, block, delay, from] = [300 + below(1130), 60 + below(150), below(70) - 10, below(6)];
    const cancelled = i % 17 === 5;
    const flown = cancelled ? ['', '', ''] : [hhmm(due + delay), delay, delay - 4];
    const names = [
      ['AA', 'UA', '9E'][below(3)],
      i + 1,
      `N${below(90) + 100}`,
      airports[from],
      airports[(from + 1 + below(5)) % 6],
    ];
    return [
      2013,
      month,
      12 + below(days),
      ...names,
      hhmm(due),
      hhmm(due + block),
      ...flown,
      700.5 + below(900),
      Number(cancelled),
    ];
  });
  const header =
    'Year,Month,DayofMonth,UniqueCarrier,FlightNum,TailNum,Origin,Dest,CRSDepTime,CRSArrTime,DepTime,DepDelay,ArrDelay,Distance,Cancelled';
  return [header.split(','), ...rows];
}

export function csvOf(rows) {
  return `${rows.map((row) => row.join(',')).join('\n')}\n`;
}
