import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { env, InferenceSession, Tensor } from 'onnxruntime-web';
import { writeModel } from '#src/models/modelFile.js';
import { toOnnx } from '#src/onnx/toOnnx.js';
import { chunkOf } from '../support/chunks.js';
import { groundstop, groundstopJson, scratch } from '../support/cli.js';
import { fitOn, PREDICTORS, sampleFlights } from '../trees/sample.js';

env.wasm.numThreads = 1;

/** Carriers with a name beyond ASCII, and some missing. */
function withCarriers(data) {
  return { ...data, Carrier: data.Noise.map((noise) => ['UA', 'Aeroméxico', 'DL', null][Math.abs(noise) % 4]) };
}

const training = withCarriers(sampleFlights(4000, { airports: 300 }));
const fewAirports = withCarriers(sampleFlights(2000));

/** New rows, with unseen airports and hours, and with missing values where training had none. */
function newRows(airports) {
  const data = withCarriers(sampleFlights(400, { seed: 2, airports }));
  const spoil = (cells, every, odd) => cells.map((cell, row) => (row % every === 0 ? odd : cell));
  return { ...data, Hour: spoil(spoil(data.Hour, 11, 30), 13, null), Origin: spoil(data.Origin, 17, null) };
}

async function runOnnx(bytes, inputs, data) {
  const session = await InferenceSession.create(bytes);
  const tensorOf = ({ name, type }) =>
    type === 'string'
      ? new Tensor(
          'string',
          data[name].map((cell) => String(cell ?? '')),
        )
      : new Tensor(
          'float64',
          data[name].map((cell) => cell ?? NaN),
        );
  const outputs = await session.run(Object.fromEntries(inputs.map((input) => [input.name, tensorOf(input)])));
  await session.release();
  return Object.values(outputs)[0].data;
}

async function assertAgrees(model, data, { bytes, inputs } = toOnnx(model)) {
  const [ours, theirs] = [model.predict(chunkOf(data)), await runOnnx(bytes, inputs, data)];
  assert.equal(theirs.length, ours.length);
  ours.forEach((value, row) => {
    assert.ok(
      Object.is(value, theirs[row]) || Math.abs(value - theirs[row]) < 1e-9,
      `row ${row}: ${value} ≠ ${theirs[row]}`,
    );
  });
  return ours;
}

for (const model of ['boost', 'forest']) {
  for (const response of ['Late', 'Delay']) {
    test(`onnxruntime gives the predictions of a ${model} of ${response}`, async () => {
      const formula = `${response} ~ ${PREDICTORS} + Carrier`;
      const fit = await fitOn(training, { model, formula, trees: { rounds: 20, factorPenalty: 0.2 } });
      assert.ok(new Set(await assertAgrees(fit.model, newRows(320))).size > 100);
    });
  }
}

for (const [model, response] of [
  ['logit', 'Late'],
  ['linear', 'Delay'],
]) {
  for (const missing of ['drop', 'indicator']) {
    test(`onnxruntime gives the predictions of a ${model} model with interactions and --missing ${missing}`, async () => {
      const formula = `${response} ~ Origin * Carrier + Origin:Wind + Wind * Noise + F(Hour)`;
      const fit = await fitOn(fewAirports, { model, formula, missing });
      const predictions = await assertAgrees(fit.model, newRows(8));
      assert.equal(predictions.some(Number.isNaN), missing === 'drop');
      assert.ok(new Set(predictions).size > 100);
    });
  }
}

test('a column that a formula takes as a number and as a factor is one input', async () => {
  const formula = 'Delay ~ F(Hour) + Hour:Noise + F(Wind) + Wind:Noise';
  const { model } = await fitOn(fewAirports, { model: 'linear', formula, missing: 'indicator' });
  assert.deepEqual(
    toOnnx(model).inputs.map(({ type }) => type),
    ['double', 'double', 'double'],
  );
  await assertAgrees(model, newRows(6));
});

test('values on and beside a cut, infinite ones, a single row and a column with no cuts all go our way', async () => {
  const data = { ...fewAirports, Prediction: fewAirports.Weight, Flag: fewAirports.Late.map((late) => late || null) };
  const { model } = await fitOn(data, {
    model: 'boost',
    formula: 'Delay ~ Prediction + Flag',
    trees: { rounds: 10, validation: 0 },
  });
  const Prediction = [
    -Infinity,
    Infinity,
    ...model.toJSON().inputs[0].edges.flatMap((edge) => [edge, edge * (1 + 2 ** -52)]),
  ];
  await assertAgrees(model, { Prediction, Flag: Prediction });
  await assertAgrees(model, { Prediction: [1], Flag: [null] });
  assert.equal(toOnnx(model).output.name, 'Prediction_');
});

test('export writes a file that onnxruntime loads, and replaces nothing unasked', async () => {
  const folder = scratch();
  const [saved, out] = [join(folder, 'model.json'), join(folder, 'new', 'model.onnx')];
  const { model } = await fitOn(fewAirports, { model: 'boost', formula: 'Late ~ Wind + Origin', trees: { rounds: 5 } });
  await writeModel(saved, model);
  const { inputs } = await groundstopJson(['export', '--format', 'onnx', '--model', saved, '--out', out]);
  assert.deepEqual(inputs, [
    { name: 'Wind', type: 'double' },
    { name: 'Origin', type: 'string' },
  ]);
  await assertAgrees(model, newRows(8), { bytes: readFileSync(out), inputs });

  writeFileSync(join(folder, 'notes.json'), '{}');
  const refusals = [
    [['--model', saved, '--out', out], /exists already.*--overwrite/],
    [['--model', saved, '--out', saved, '--overwrite'], /would replace the input/],
    [
      ['--model', join(folder, 'notes.json'), '--out', join(folder, 'none.onnx')],
      /notes.json is not a groundstop model/,
    ],
  ];
  for (const [flags, message] of refusals) {
    const { code, stderr } = await groundstop(['export', ...flags]);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
  assert.ok(!existsSync(join(folder, 'none.onnx')));
});
