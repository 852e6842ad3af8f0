import { join } from 'node:path';
import { dataSet, inYears, TEN_YEARS } from '../harness/flights.js';
import { groundstop, inTurn, measure } from '../harness/measure.js';
import { scratchFolder } from '../harness/places.js';
import { costOf, count, verdict } from '../harness/table.js';

const MOST_BYTES = 1e9;
const TERMS = 'F(DayOfWeek) + F(DayofMonth) + UniqueCarrier + Origin + Dest + Distance';

async function* memoryOfCommands({ id, flights }, runs) {
  const model = join(scratchFolder('toolkit'), 'model.json');
  const commands = {
    summary: () => ['summary'],
    'fit --model linear': () => ['fit', '--model', 'linear', '--formula', `ArrDelay ~ ${TERMS}`, '--save', model],
    'fit --model logit': () => ['fit', '--formula', `Cancelled ~ ${TERMS}`],
    predict: () => ['predict', '--model', model, '--out', join(scratchFolder('predicted'), 'predicted.csv')],
  };
  for (const [title, args] of Object.entries(commands)) {
    const run = () => measure(groundstop(...args(), '--data', ...flights));
    const [samples] = await inTurn(runs, { name: `${title}, ${id}`, run });
    yield {
      work: `\`${title}\`, ${count(samples[0].answer.rows)} rows`,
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

export async function* onTenYears(options) {
  yield* memoryOfCommands(await inYears(await dataSet('bts-1995', options), TEN_YEARS), 1);
}
