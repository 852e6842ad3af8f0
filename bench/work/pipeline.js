import { availableParallelism } from 'node:os';
import { dataSet } from '../harness/flights.js';
import { inTurn } from '../harness/measure.js';
import { fromRoot, needPrograms } from '../harness/places.js';
import { measurePython, versionOf } from '../harness/python.js';
import { agreement, comparison } from '../harness/table.js';
import { wholeRun } from '../harness/wholeRun.js';

async function* besideSpark(name, heap, options) {
  needPrograms('java');
  const data = await dataSet(name, options);
  const plan = { ...data, layout: name, airports: fromRoot('data/airports.csv'), heap, cores: availableParallelism() };
  const spark = { name: `Spark, ${data.id}`, run: () => measurePython('spark_pipeline.py', plan) };
  const [ours, theirs] = await inTurn(options.runs, wholeRun(data, 'basic'), spark);
  const { trainRows, testRows } = ours[0].answer;
  yield comparison({
    work: `CSV to join to logit to AUC, ${name}`,
    ours,
    peer: `Spark ${versionOf('pyspark')}`,
    theirs,
    target: { faster: 3, memory: 0.25 },
    answers: agreement(ours, theirs, { trainRows: trainRows / 1000, testRows: testRows / 1000, AUC: 0.003 }),
  });
}

// Each heap holds Spark's cached rows. A larger one would only make its memory look worse.
export const onNyc = (options) => besideSpark('nyc-2017', '1g', options);
export const onBts = (options) => besideSpark('bts-1995', '4g', options);
