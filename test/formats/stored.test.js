import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { replay, stream } from '#src/index.js';
import { recordsOf } from '../support/topics.js';
import { filesOf, FIXTURES, predictionsOf, unpack } from './stored.js';

for (const name of readdirSync(FIXTURES)) {
  test(`the log, state, checkpoint and models of ${name.replace('.json.gz', '')} open whole, and go on`, async () => {
    const { dataDir, expected } = unpack(name);
    const before = await recordsOf('scored', { dataDir });
    assert.equal(before.length, expected.scored.length);
    // A later release may add columns.
    before.forEach((record, i) => assert.deepEqual({ ...record, ...expected.scored[i] }, record));
    for (const [kind, text] of Object.entries(expected.predictions))
      assert.equal(await predictionsOf(dataDir, kind), text);

    const { flights } = await replay({ dataDir, ...filesOf('rest') });
    const { scored, learned } = await stream({ dataDir, untilEnd: true });
    assert.equal(scored, flights.used);
    const added = (await recordsOf('scored', { dataDir })).slice(before.length);
    assert.deepEqual([...new Set(added.map(({ Model }) => Model))], [expected.published]);
    // This counts the flights that were in the air at the checkpoint.
    const [from, until] = [before, added].map((records) => records.at(-1).ScheduledDeparture);
    const outcomes = await recordsOf('outcomes', { dataDir });
    assert.equal(
      learned,
      outcomes.filter(({ Time, ArrDel15 }) => ArrDel15 !== null && Time > from && Time <= until).length,
    );
  });
}
