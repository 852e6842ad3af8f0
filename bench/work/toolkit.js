import { join } from 'node:path';
import { dataSet, inYears, TEN_YEARS } from '../harness/flights.js';
import { groundstop, inTurn, measure } from '../harness/measure.js';
import { scratchFolder } from '../harness/places.js';
import { costOf, count, verdict } from '../harness/table.js';

const MOST_BYTES = 1e9;
const TERMS = 'F(Month) + F(DayOfWeek) + UniqueCarrier + Origin + Dest + Distance';

const fitOf = (response) => ['fit', '--formula', `${response} ~ ${TERMS}`, '--constant', 'drop'];

async function* memoryOfCommands({ id, flights }, runs, format = 'CSV') {
  const model = join(scratchFolder('toolkit'), 'model.json');
  const commands = {
    summary: () => ['summary'],
    'fit --model linear': () => [...fitOf('ArrDelay'), '--model', 'linear', '--save', model],
    'fit --model logit': () => fitOf('Cancelled'),
    predict: () => ['predict', '--model', model, '--out', join(scratchFolder('predicted'), 'predicted.csv')],
  };
  for (const [title, args] of Object.entries(commands)) {
    const run = () => measure(groundstop(...args(), '--data', ...flights));
    const [samples] = await inTurn(runs, { name: `${title}, ${id}`, run });
    yield {
      work: `\`${title}\`, ${count(samples[0].answer.rows)} rows of ${format}`,
      groundstop: costOf(samples),
      target: `< ${count(MOST_BYTES / 1e6)} MB`,
      result: verdict(samples.every(({ bytes }) => bytes < MOST_BYTES)),
    };
  }
  scratchFolder('predicted');
}

export async function* onYear(options) {
  yield* memoryOfCommands(await dataSet('bts-1995', options), options.runs);
}

export async function* onParquet(options) {
  const { id, flights } = await dataSet('bts-1995', options);
  const file = join(scratchFolder('parquet'), 'flights.parquet');
  await measure(groundstop('transform', '--data', ...flights, '--out', file));
  yield* memoryOfCommands({ id: `${id}-parquet`, flights: [file] }, options.runs, 'Parquet');
}

export async function* onTenYears(options) {
  yield* memoryOfCommands(await inYears(await dataSet('bts-1995', options), TEN_YEARS), 1);
}
