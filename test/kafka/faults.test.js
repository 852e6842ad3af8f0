// The long version: FAULTS=55 FAULT_SEED=7 FAULT_BROKERS=3 node --test test/kafka/faults.test.js
import { test } from 'node:test';
import { startBroker } from '../../scripts/broker/kafka.js';
import { startRegistry } from '../../scripts/broker/registry.js';
import { skipWithoutJars } from '../support/kafka.js';
import { checkUnderFaults } from './faults.js';

const count = Number(process.env.FAULTS ?? 11);
const seed = Number(process.env.FAULT_SEED ?? 1);
const nodes = Number(process.env.FAULT_BROKERS ?? 1);

test(`through ${count} faults, no score is lost, doubled or changed`, { skip: skipWithoutJars() }, async (t) => {
  const [broker, registry] = await Promise.all([startBroker({ nodes }), startRegistry()]);
  t.after(() => Promise.all([broker.stop(), registry.stop()]));
  const say = process.env.FAULTS ? (line) => console.log(line) : undefined;
  const flights = await checkUnderFaults({ broker, registry, count, seed, days: Math.min(90, 3 * count), say });
  t.diagnostic(`${flights} flights, seed ${seed}`);
});
