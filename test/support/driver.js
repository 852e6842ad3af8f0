import { Subject } from 'rxjs';
import { emptyTally } from '#src/runtime/observer.js';
import { scratch } from './cli.js';

/** Runs a topology's flow with no log. `step(until, records)` gives what comes out when the watermark moves there. */
export async function drive(topology, asked = {}, source = {}) {
  const options = { lead: 0, features: 'basic', aircraft: true, reasons: false, verdicts: false, ...asked };
  const state = await topology.state({ options, folder: scratch(), ...source });
  const steps = new Subject();
  const nothing = Object.fromEntries(Object.keys(topology.reads).map((name) => [name, []]));
  let from = source.from ?? -Infinity;
  let output;
  topology.flow(steps, { state, options }).subscribe((records) => (output = records));
  const driver = {
    state,
    step(time, records = {}) {
      const until = new Date(time).getTime();
      output = undefined;
      driver.tally = emptyTally();
      steps.next({ ...nothing, takeovers: [], ...records, from, until, tally: driver.tally });
      from = until;
      return output;
    },
  };
  return driver;
}
