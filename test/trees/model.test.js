import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseModel } from '#src/models/modelFile.js';
import { chunkOf } from '../support/chunks.js';
import { fitOn, largestGap, PREDICTORS, sampleFlights } from './sample.js';

const data = sampleFlights(5000, { airports: 300 });
const fresh = sampleFlights(1500, { seed: 2, airports: 310 });
const fit = async (model, response) =>
  (await fitOn(data, { model, formula: `${response} ~ ${PREDICTORS}`, trees: { rounds: 6, depth: 5 } })).model;
const logOdds = (probability) => Math.log(probability / (1 - probability));

/** Reads a saved tree as docs/trees.md describes it. */
function plainTree(text, inputs) {
  const bytes = Buffer.from(text, 'base64');
  const nodes = [];
  for (let at = 0, left = 1; at < bytes.length;) {
    const node = { value: bytes.readFloatLE(at), input: bytes.readInt16LE(at + 4), left };
    nodes.push(node);
    at += 6;
    if (node.input < 0) continue;
    const { kind, levels } = inputs[node.input];
    node.rule = bytes.subarray(at, (at += kind === 'number' ? 2 : Math.ceil((levels.length + 2) / 8)));
    left += 2;
  }
  return nodes;
}

function goesRight(rule, { kind, edges, levels }, cell) {
  if (kind === 'number') {
    const [lastLeftBin, missingGoesRight] = [rule.readUInt16LE() >> 1, rule[0] & 1];
    return cell === null ? missingGoesRight : Number(cell > (edges[lastLeftBin - 1] ?? Infinity));
  }
  const bin = cell === null ? 0 : levels.indexOf(cell) + 2;
  return (rule[bin >> 3] >> (bin & 7)) & 1;
}

/** One row at a time, one node at a time. */
function plainWalk({ inputs, base, trees }, table) {
  const forest = trees.map((text) => plainTree(text, inputs));
  return table.Hour.map((_, row) => {
    const credits = inputs.map(() => 0);
    let score = base;
    for (const nodes of forest) {
      let node = nodes[0];
      while (node.input >= 0) {
        const child = nodes[node.left + goesRight(node.rule, inputs[node.input], table[inputs[node.input].name][row])];
        credits[node.input] += child.value - node.value;
        node = child;
      }
      score += node.value;
    }
    return { score, credits };
  });
}

for (const kind of ['boost', 'forest']) {
  test(`a ${kind}'s predictions and reasons equal a plain walk of its saved trees`, async () => {
    const model = await fit(kind, 'Delay');
    const document = JSON.parse(JSON.stringify(model));
    const walked = plainWalk(document, fresh);
    for (const each of [model, parseModel(document)]) {
      assert.deepEqual(
        [...each.predict(chunkOf(fresh))],
        walked.map(({ score }) => score),
      );
      assert.ok(
        largestGap(
          each.explain(chunkOf(fresh)),
          walked.flatMap(({ credits }) => credits),
        ) < 1e-12,
      );
    }
  });

  test(`a ${kind} classifier's reasons add up to the row's log-odds, less those of a typical row`, async () => {
    const model = await fit(kind, 'Late');
    const credits = model.explain(chunkOf(fresh));
    const rests = model
      .predict(chunkOf(fresh))
      .map((chance, row) =>
        credits.subarray(4 * row, 4 * row + 4).reduce((rest, credit) => rest - credit, logOdds(chance)),
      );
    assert.ok(Math.max(...rests) - Math.min(...rests) < 1e-6);
    assert.ok(Math.abs(rests[0] - logOdds(data.Late.filter(Boolean).length / 5000)) < 0.05);
  });
}

test('a damaged model is refused, with the place of the damage', async () => {
  const good = (await fit('boost', 'Late')).toJSON();
  const edited = (edit) => {
    const bytes = Buffer.from(good.trees[0], 'base64');
    edit(bytes);
    return { ...good, trees: [bytes.toString('base64')] };
  };
  const cases = [
    [{ ...good, trees: [good.trees[0], good.trees[1].slice(0, 40)] }, /trees\.1: It is cut short/],
    [{ ...good, trees: [Buffer.from([0, 0, 0, 0, 255, 255, 0]).toString('base64')] }, /goes on after its last node/],
    [edited((bytes) => bytes.writeInt16LE(4, 4)), /an input that the model lacks/],
    [edited((bytes) => bytes.writeUInt32LE(999 << 16, 4)), /a bin that its input lacks/],
    [edited((bytes) => bytes.writeFloatLE(NaN, 0)), /not finite/],
    [{ ...good, inputs: good.inputs.with(0, { ...good.inputs[0], edges: [2, 1] }) }, /inputs\.0\.edges: .*ascend/],
  ];
  for (const [document, message] of cases) assert.throws(() => parseModel(document), { name: 'InputError', message });
});

test('scoring names a column that is absent, or holds text where numbers belong', async () => {
  const model = await fit('boost', 'Late');
  const row = { Hour: [1], Noise: [1], Origin: ['A1'] };
  assert.throws(() => model.predict(chunkOf(row)), { name: 'InputError', message: /Wind/ });
  assert.throws(() => model.predict(chunkOf({ ...row, Wind: ['calm'] })), {
    name: 'InputError',
    message: /Wind.*calm/,
  });
});
