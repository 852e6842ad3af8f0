import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { twoTailsOfNormal, twoTailsOfT, upperTailOfF } from '#src/models/regression/distributions.js';
import { chunkOf } from '../support/chunks.js';
import { assertClose, fitData, fixture, keepRows, readPlainCsv } from '../support/fits.js';

const answers = JSON.parse(readFileSync(fixture('answers.json'), 'utf8'));

/** The same rows as in answers.R. */
function sampleFlights() {
  const sample = readPlainCsv(new URL('../../data/sample/flights.csv.gz', import.meta.url));
  const { arr_delay: ArrDelay, distance, origin, dest, carrier } = keepRows(sample, (row) => row % 4 === 0);
  const Late = ArrDelay.map((delay) => (delay === null ? null : Number(delay >= 15)));
  const counts = new Map();
  for (const level of [...dest, ...carrier]) counts.set(level, (counts.get(level) ?? 0) + 1);
  const flights = { ArrDelay, Late, Distance: distance, Origin: origin, Dest: dest, UniqueCarrier: carrier };
  return keepRows(flights, (row) => counts.get(dest[row]) >= 50 && counts.get(carrier[row]) >= 50);
}

const tables = { made: readPlainCsv(fixture('made-up.csv')), flights: sampleFlights() };

for (const { table, options, figures, coefficients, fitted } of answers.fits) {
  const { model: kind, formula, ...rest } = options;
  test(`${kind} ${formula} ${Object.entries(rest).flat().join(' ')} agrees with R`, async () => {
    const { model, report } = await fitData(tables[table], options);
    assert.equal(report.converged, true);
    const ours = report.coefficients.filter(({ dropped }) => dropped !== 'reference');
    assert.deepEqual(
      ours.map(({ term }) => term),
      coefficients.map(({ term }) => term),
    );
    coefficients.forEach(({ term, ...expected }, at) => {
      for (const [name, value] of Object.entries(expected)) {
        const bothZero = name !== 'pValue' && value !== null && Math.hypot(value, ours[at][name]) < 1e-13;
        if (!bothZero) assertClose(ours[at][name], value, 1e-6, `${term} ${name}`);
      }
    });
    for (const [name, value] of Object.entries(figures)) {
      // R judges a fit without an intercept against zero, but a cube's levels stand in for one.
      if (options.cube && name === 'nullDeviance') continue;
      assertClose(report[name], value, name === 'conditionNumber' ? 1e-3 : 1e-6, name);
    }
    const predictions = model.predict(chunkOf(tables[table]));
    for (const { row, value } of fitted) assertClose(predictions[row], value, 1e-6, `row ${row}`);
  });
}

for (const [model, formula] of Object.entries({ linear: 'y ~ x + g', logit: 'late ~ x + g' })) {
  test(`a ${model} fit with an L2 penalty minimises the deviance plus the penalty, sparing the intercept`, async () => {
    const rows = keepRows(tables.made, (row) => tables.made.y[row] !== null);
    const { report } = await fitData(rows, { model, formula, l2: 7 });
    for (const [term, value] of Object.entries(answers.ridge[model])) {
      assertClose(report.coefficients.find((coefficient) => coefficient.term === term).estimate, value, 1e-6, term);
    }
  });
}

test("Longley's data gets NIST's certified values to 11 digits", async () => {
  const certified = [
    [-3482258.63459582, 890420.383607373],
    [15.0618722713733, 84.9149257747669],
    [-0.35819179292591e-1, 0.334910077722432e-1],
    [-2.02022980381683, 0.488399681651699],
    [-1.03322686717359, 0.214274163161675],
    [-0.511041056535807e-1, 0.22607320006937],
    [1829.15146461355, 455.478499142212],
  ];
  const { report } = await fitData(readPlainCsv(fixture('longley.csv')), { model: 'linear', formula: 'y ~ .' });
  certified.forEach(([estimate, stdError], at) => {
    assertClose(report.coefficients[at].estimate, estimate, 1e-11);
    assertClose(report.coefficients[at].stdError, stdError, 1e-11);
  });
  assertClose(report.residualStandardError, 304.854073561965, 1e-11);
  assertClose(report.rSquared, 0.995479004577296, 1e-11);
});

test('the coefficients of an exact polynomial of degree 8 come back', async () => {
  const x = Array.from({ length: 21 }, (_, value) => value);
  const degrees = [1, 2, 3, 4, 5, 6, 7, 8];
  const powers = Object.fromEntries(degrees.map((degree) => [`x${degree}`, x.map((value) => value ** degree)]));
  const y = x.map((value) => degrees.reduce((sum, degree) => sum + value ** degree, 1));
  const { report } = await fitData({ y, ...powers }, { model: 'linear', formula: 'y ~ .' });
  for (const { term, estimate } of report.coefficients) assertClose(estimate, 1, 1e-4, term);
});

test("normal, t and F tails are R's, far out and at any degrees of freedom", () => {
  for (const { x, df, normal, t, f } of answers.tails) {
    assertClose(twoTailsOfNormal(x), normal, 1e-11, `normal ${x}`);
    assertClose(twoTailsOfT(x, df), t, 1e-7, `t ${x} ${df}`);
    assertClose(upperTailOfF(x, 40, df), f, 1e-7, `F ${x} ${df}`);
  }
});
