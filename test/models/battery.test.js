import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { MODEL_KINDS } from '#src/models/model.js';
import { parseModel } from '#src/models/modelFile.js';
import { chunkOf, seededRandom } from '../support/chunks.js';
import { fitData, keepRows } from '../support/fits.js';

/** What a kind needs beyond the common options, to be quick. */
const OPTIONS = { forest: { trees: { rounds: 4, depth: 5 } }, boost: { trees: { rounds: 20, depth: 3 } } };

function flights(rows) {
  const random = seededRandom(5);
  const column = (cell) => Array.from({ length: rows }, (_, row) => cell(row));
  const carrier = column(() => ['AA', 'DL', 'UA', 'UA'][Math.floor(random() * 4)]);
  const hour = column(() => 6 + Math.floor(random() * 4));
  const wind = column(() => (random() < 0.1 ? null : random() * 30));
  const late = column((row) => Number(random() < 0.1 + 0.3 * (carrier[row] === 'UA') + (wind[row] ?? 15) / 100));
  return { late, carrier, hour, wind };
}

const small = flights(4000);
const large = flights(140_000);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const withAll = (name, value) => chunkOf({ ...small, [name]: small[name].map(() => value) });

for (const kind of MODEL_KINDS) {
  describe(`a ${kind} model`, () => {
    const options = { model: kind, formula: 'late ~ carrier + F(hour) + wind', missing: 'indicator', ...OPTIONS[kind] };
    let fitted;
    before(async () => (fitted = await fitData(small, options)));

    test('predicts and explains the same after it is saved and loaded', () => {
      const { model } = fitted;
      const loaded = parseModel(JSON.parse(JSON.stringify(model)));
      assert.deepEqual(loaded.inputs, model.inputs);
      assert.deepEqual(loaded.predict(chunkOf(small)), model.predict(chunkOf(small)));
      assert.deepEqual(loaded.explain(chunkOf(small)), model.explain(chunkOf(small)));
    });

    test('has a report that JSON holds without loss', () => {
      const { report } = fitted;
      assert.equal(
        JSON.stringify(report, (_, value) => (Number.isNaN(value) ? 'NaN' : value)),
        JSON.stringify(report),
      );
    });

    test('scores a row the same alone as among others', () => {
      const { model } = fitted;
      const all = model.predict(chunkOf(small));
      for (const at of [0, 17, 3999])
        assert.equal(model.predict(chunkOf(keepRows(small, (row) => row === at)))[0], all[at]);
    });

    test('counts unseen levels, and stays calibrated with them', () => {
      const { model } = fitted;
      const unseen = [];
      const predictions = model.predict(withAll('hour', 23), (input, rows) => unseen.push([input, rows]));
      assert.deepEqual(unseen, [['hour', 4000]]);
      assert.ok(Math.abs(mean(predictions) - mean(small.late)) < 0.03);
    });

    test('scores rows with a missing number or level', () => {
      const { model } = fitted;
      for (const name of ['wind', 'carrier'])
        assert.ok(model.predict(withAll(name, null)).every(Number.isFinite), name);
    });

    test('reads a factor of numbers from text too', () => {
      const { model } = fitted;
      assert.deepEqual(
        model.predict(chunkOf({ ...small, hour: small.hour.map(String) })),
        model.predict(chunkOf(small)),
      );
    });

    test('credits the carrier that is late more often', () => {
      const { model } = fitted;
      const carrier = model.inputs.findIndex(({ name }) => name === 'carrier');
      const effects = model.explain(chunkOf({ carrier: ['UA', 'AA'], hour: [7, 7], wind: [15, 15] }));
      assert.ok(effects[carrier] > 0 && effects[model.inputs.length + carrier] < 0);
    });

    test('is the same to the last bit on one thread or two, however the input was cut', async () => {
      const one = await fitData(large, options, { threads: 1, chunkRows: 999 });
      const two = await fitData(large, options, { threads: 2, chunkRows: 50_000 });
      assert.deepEqual(two.model.toJSON(), one.model.toJSON());
    });

    test('is refused when it is damaged or from a newer version', () => {
      const document = fitted.model.toJSON();
      assert.throws(() => parseModel({ ...document, version: 99 }, 'm.json'), /m\.json .* needs a newer groundstop/);
      assert.throws(() => parseModel({ ...document, response: undefined }, 'm.json'), /m\.json is a damaged/);
    });
  });
}
