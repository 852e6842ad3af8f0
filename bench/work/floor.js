import { dataSet } from '../harness/flights.js';
import { inTurn, measure } from '../harness/measure.js';
import { fromRoot } from '../harness/places.js';
import { agreement, comparison, count, medianOf } from '../harness/table.js';
import { wholeRun } from '../harness/wholeRun.js';

export const withBasicFeatures = (options) => besideFloor(options, 'basic', 20);
export const withLiveFeatures = (options) => besideFloor(options, 'live', 40);

async function* besideFloor(options, features, slower) {
  const data = await dataSet('bts-1995', options);
  const command = [process.execPath, fromRoot('bench/peers/floor.js'), ...data.flights];
  const floor = { name: 'the floor', run: () => measure(command) };
  const [ours, theirs] = await inTurn(options.runs, wholeRun(data, features), floor);
  const speed = count(ours[0].answer.flights / medianOf(ours, 'seconds'));
  yield comparison({
    work: `\`run\`, bts-1995, ${features} features`,
    ours,
    peer: 'the floor',
    theirs,
    target: { slower },
    answers: `${agreement(ours, theirs, { flights: 0 })}; ${speed} a second`,
  });
}
