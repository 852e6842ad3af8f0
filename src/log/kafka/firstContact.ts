import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, messageOf } from '../../system/errors.js';
import type { Cluster } from './cluster.js';
import { ConnectionLost } from './faults.js';
import type { Address } from './kafkajs.js';
import type { Settings } from './settings.js';

/** Long enough for a broker that is about to listen. One try takes 8 s at most, so a verdict comes within 15. */
const PATIENCE_MS = 3000;

function adviceOn(fault: string, { tls, sasl }: Settings): string {
  if (/certificate|altnames/i.test(fault)) return 'Check --tls-ca, and --tls-cert if the broker asks for one.';
  if (!/closed|ECONNRESET|EPIPE|TLS|version number/i.test(fault)) return 'Check --brokers, and that Kafka is running.';
  if (tls)
    return sasl
      ? 'Check that this port speaks TLS.'
      : 'Check that this port speaks TLS, and whether it needs --sasl-username.';
  return sasl ? 'Check whether this port needs --tls.' : 'Check whether this port needs --tls or --sasl-username.';
}

/** Gives the brokers as they advertise themselves. */
async function greet(
  cluster: Cluster,
  addresses: readonly Address[],
  deadline: number,
  advice?: string,
): Promise<Address[]> {
  for (;;) {
    try {
      return (await Promise.any(addresses.map((address) => cluster.metadata([], address)))).brokers;
    } catch (error) {
      const faults: unknown[] = (error as AggregateError).errors;
      const refusal = faults.find((fault) => !(fault instanceof ConnectionLost));
      if (refusal) throw refusal;
      if (Date.now() > deadline) {
        const causes = faults.map(messageOf).join('; ');
        throw new Failure(`Cannot reach Kafka at ${causes}. ${advice ?? adviceOn(causes, cluster.settings)}`);
      }
      await sleep(300, undefined, { signal: cluster.watch.signal });
    }
  }
}

/** Later outages are waited for. At the start, a wrong address is the likelier cause, so it is reported soon. */
export async function makeFirstContact(cluster: Cluster): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  const advertised = await greet(cluster, cluster.settings.seeds, deadline);
  if (advertised.length === 0) return;
  const advice = 'The broker answered, but named this address for its clients: check its advertised.listeners.';
  await greet(
    cluster,
    advertised.map(({ host, port }) => ({ host, port })),
    deadline,
    advice,
  );
}
