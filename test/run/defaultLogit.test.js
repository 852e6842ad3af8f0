import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fit, replay, stream } from '#src/index.js';
import { ROOT, scratch } from '../support/cli.js';

test("exact statistics: the default logit from the topics is R's glm", async () => {
  const place = { dataDir: scratch(), partitions: 2 };
  const [flights, weather] = ['flights', 'weather'].map((name) => [join(ROOT, `data/sample/${name}.csv.gz`)]);
  await replay({ ...place, flights, weather });
  await stream({ ...place, topologies: ['enrich'], untilEnd: true });
  const ours = await fit(place);

  const text = readFileSync(new URL('fixtures/default-logit.csv', import.meta.url), 'utf8');
  const [[, deviance, rows], ...terms] = text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  const assertClose = (value, expected, name) =>
    assert.ok(
      Math.abs(value - expected) <= 1e-6 * Math.max(1, Math.abs(expected)),
      `${name}: ${value}, not ${expected}`,
    );
  assert.equal(ours.rows, Number(rows));
  assertClose(ours.deviance, deviance, 'deviance');
  assert.equal(ours.coefficients.filter(({ estimate }) => estimate !== null).length, terms.length);
  for (const [term, estimate, stdError] of terms) {
    const coefficient = ours.coefficients.find((other) => other.term === term);
    // R shows separation as a huge standard error, beside an estimate that only tells where it stopped.
    assert.equal(coefficient.separated ?? false, stdError > 100, term);
    if (coefficient.separated) continue;
    assertClose(coefficient.estimate, estimate, term);
    assertClose(coefficient.stdError, stdError, `the standard error of ${term}`);
  }
});
