import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { derive, labelledFlights } from '../harness/labelled.js';
import { groundstop, inTurn, measure } from '../harness/measure.js';
import { scratchFolder } from '../harness/places.js';
import { measurePython, versionOf } from '../harness/python.js';
import { agreement, comparison, count, figure, median } from '../harness/table.js';

const FORMULA = 'ArrDel15 ~ Carrier + Origin + Dest + Month + DayOfMonth + DayOfWeek + DepHour + ArrHour + Distance';
const SETTINGS = { rounds: 100, depth: 8, bins: 255, 'learning-rate': 0.1, 'min-leaf-rows': 20, 'leaf-l2': 10 };
const ON_ALL_ROWS = { 'row-share': 1, 'column-share': 1, validation: 0 };

async function boost(train, test) {
  const folder = scratchFolder('boost');
  const [model, predicted] = [join(folder, 'model.json'), join(folder, 'predicted.csv')];
  const flags = Object.entries({ ...SETTINGS, ...ON_ALL_ROWS }).flatMap(([name, value]) => [`--${name}`, value]);
  const fit = groundstop('fit', '--data', train, '--model', 'boost', '--formula', FORMULA, '--save', model, ...flags);
  const sample = await measure(fit);
  await measure(groundstop('predict', '--data', test, '--model', model, '--keep', 'ArrDel15', '--out', predicted));
  const evaluate = groundstop('evaluate', '--data', predicted, '--actual', 'ArrDel15', '--predicted', 'Prediction');
  const { logLoss, rows: testRows } = (await measure(evaluate)).answer;
  return { ...sample, answer: { rows: sample.answer.rows, trees: sample.answer.trees, logLoss, testRows } };
}

async function lightgbm(train, test) {
  const plan = { model: join(scratchFolder('lightgbm'), 'model.txt'), cores: availableParallelism() };
  const sample = await measurePython('lightgbm_boost.py', { ...plan, train, settings: SETTINGS });
  const tested = await measurePython('lightgbm_boost.py', { ...plan, test });
  return { ...sample, answer: { ...sample.answer, ...tested.answer } };
}

export async function* besideLightgbm(options) {
  const table = await labelledFlights(options);
  const part = async (name, rule) => {
    return (await derive(table, name, `from flights qualify row_number() over () % 20 ${rule}`)).file;
  };
  const [train, test] = [await part('train', '> 0'), await part('test', '= 0')];
  const peer = `LightGBM ${versionOf('lightgbm')}`;
  const [ours, theirs] = await inTurn(
    options.runs,
    { name: 'fit, boost', run: () => boost(train, test) },
    { name: peer, run: () => lightgbm(train, test) },
  );
  const { rows, testRows } = ours[0].answer;
  // The two guard differently against overfitting a factor, which shows more on fewer rows.
  const answers = agreement(ours, theirs, { rows: 0, trees: 0, logLoss: 0.005 + 1 / Math.sqrt(testRows) });
  yield comparison({
    work: `${SETTINGS.rounds} boosted trees of depth ${SETTINGS.depth}, ${count(rows)} rows`,
    ours,
    peer,
    theirs,
    target: { slower: 2 },
    answers: `${answers}; the peer's fit alone ${figure(median(theirs.map(({ answer }) => answer.fitSeconds)))} s`,
  });
}
