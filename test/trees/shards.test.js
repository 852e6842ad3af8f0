import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { fitModel } from '#src/models/fit.js';
import { localDataset } from '#src/models/local/dataset.js';
import { chunkOf, seededRandom, tableOf } from '../support/chunks.js';
import { scratch } from '../support/cli.js';
import { sampleFlights } from './sample.js';

/** A shard of these rows, in this order, in chunks that each have levels of their own. */
function shardOf(data, rows, columns) {
  const slices = Array.from({ length: Math.ceil(rows.length / 701) }, (_, at) => rows.slice(701 * at, 701 * (at + 1)));
  const chunks = slices.map((slice) =>
    chunkOf(Object.fromEntries(Object.entries(data).map(([name, cells]) => [name, slice.map((row) => cells[row])]))),
  );
  return {
    columns,
    rows: rows.length,
    chunkCount: chunks.length,
    scratch: scratch(),
    chunk: (index) => chunks[index],
    rowNumbers: (index) => Float64Array.from(slices[index]),
  };
}

/** Deals the rows out at random, as a cluster would. A shard loses its session before a share of the requests. */
function scatteredDataset(data, { shardCount, lossRate = 0, onAnswer }) {
  const random = seededRandom(shardCount);
  const { columns } = tableOf(data);
  const dealt = data.Hour.map((_, row) => ({ row, place: random() })).sort((a, b) => a.place - b.place);
  // The last shard stays empty.
  const shards = Array.from({ length: shardCount + 1 }, (_, shard) => {
    const rows = dealt.filter(({ place }) => Math.floor(place * shardCount) === shard).map(({ row }) => row);
    return shardOf(data, rows, columns);
  });
  return {
    columns,
    rows: dealt.length,
    async open(kernel, setup) {
      const sessions = shards.map((shard) => kernel.open(shard, structuredClone(setup)));
      const remembered = [];
      return {
        async ask(request, { remember = false } = {}) {
          const answers = shards.map((shard, index) => {
            if (random() < lossRate) {
              sessions[index].close?.();
              sessions[index] = kernel.open(shard, setup);
              for (const earlier of remembered) sessions[index].answer(earlier);
            }
            const answer = structuredClone(sessions[index].answer(structuredClone(request)));
            onAnswer?.(answer, shard);
            return answer;
          });
          if (remember) remembered.push(request);
          return answers.reduce((into, other) => kernel.merge(into, other));
        },
        close: async () => sessions.forEach((session) => session.close?.()),
      };
    },
  };
}

async function saved(dataset, options) {
  const { model, report } = await fitModel(dataset, options);
  return JSON.stringify([model, { ...report, settings: null }]);
}

function withFineColumn(data) {
  const random = seededRandom(9);
  return { ...data, Fine: data.Delay.map((delay) => delay + 40 * random()) };
}

for (const model of ['boost', 'forest']) {
  for (const response of ['Late', 'Delay']) {
    test(`a ${model} of ${response} is the same however the rows are shared out, and when shards move`, async () => {
      const data = withFineColumn(sampleFlights(6000, { airports: 300 }));
      const formula = `${response} ~ Hour + Wind + Origin + Fine + Noise`;
      const options = { model, formula, weights: 'Weight', trees: { rounds: 4, depth: 5, columnShare: 0.8 } };
      const local = await localDataset(tableOf(data));
      const expected = await saved(local, options).finally(() => local.close());
      assert.equal(await saved(scatteredDataset(data, { shardCount: 1 }), options), expected);
      assert.equal(await saved(scatteredDataset(data, { shardCount: 3, lossRate: 0.15 }), options), expected);
    });
  }
}

test('rows that spill to disk, or are shared among threads, give the same trees', async () => {
  const data = withFineColumn(sampleFlights(160_000, { airports: 300 }));
  const threaded = await localDataset(tableOf(data), { threads: 2 });
  const folders = new Set();
  const onAnswer = (_, shard) => readdirSync(shard.scratch).length > 0 && folders.add(shard.scratch);
  const scattered = scatteredDataset(data, { shardCount: 1, onAnswer });
  try {
    for (const model of ['boost', 'forest']) {
      const options = (memoryMegabytes) => ({
        model,
        formula: 'Late ~ Hour + Wind + Origin + Fine',
        trees: { rounds: 3, depth: 4, columnShare: 0.5, memoryMegabytes },
      });
      const expected = await saved(threaded, options(512));
      for (const megabytes of [0, 4]) {
        folders.clear();
        assert.equal(await saved(scattered, options(megabytes)), expected);
        assert.deepEqual(
          [...folders].map((folder) => readdirSync(folder)),
          [[]],
        );
      }
    }
  } finally {
    await threaded.close();
  }
});

test("a shard's answers do not grow with its rows", async () => {
  const bytesSent = async (rows) => {
    let bytes = 0;
    const onAnswer = (answer) => (bytes += answer.byteLength ?? 0);
    const dataset = scatteredDataset(sampleFlights(rows), { shardCount: 2, onAnswer });
    await fitModel(dataset, {
      model: 'boost',
      formula: 'Delay ~ Hour + Wind + Origin',
      trees: { rounds: 2, depth: 3 },
    });
    return bytes;
  };
  assert.equal(await bytesSent(20_000), await bytesSent(2000));
});
