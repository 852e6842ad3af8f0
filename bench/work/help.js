import { inTurn, start } from '../harness/measure.js';
import { fromRoot } from '../harness/places.js';
import { comparison } from '../harness/table.js';

/** Starts are short and noisy, so each sample is the mean of several. */
const STARTS = 10;

const starts = (name, ...args) => ({
  name,
  async run() {
    let total = 0;
    for (let i = 0; i < STARTS; i++) total += (await start([process.execPath, ...args]).ended).seconds;
    return { seconds: total / STARTS };
  },
});

export async function* help({ runs }) {
  const contenders = [starts('--help', fromRoot('dist/src/cli/main.js'), '--help'), starts('node', '--eval', '0')];
  const [ours, theirs] = await inTurn(runs, ...contenders);
  yield comparison({ work: '`--help`', ours, peer: 'bare Node', theirs, target: { slower: 3 } });
}
