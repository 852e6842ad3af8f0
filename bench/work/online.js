import { derive, labelledFlights } from '../harness/labelled.js';
import { inTurn, measure } from '../harness/measure.js';
import { fromRoot } from '../harness/places.js';
import { measurePython, versionOf } from '../harness/python.js';
import { agreement, comparison, count } from '../harness/table.js';

const FACTORS = ['DayOfWeek', 'DepHour', 'ArrHour', 'Carrier', 'Origin', 'Dest'];
/** Vowpal Wabbit's namespace for each factor, and the pairs that groundstop's encoder has. */
const [NAMESPACES, PAIRS] = ['whacod', ['oh', 'oc', 'da', 'dc']];

/** Vowpal Wabbit wants its labels as -1 and 1, and takes a number for a level only if it is quoted. */
async function examples(options) {
  const query = `select 2 * ArrDel15 - 1 as Late, ${FACTORS} from flights`;
  return derive(await labelledFlights(options), 'online', query, `header, force_quote (${FACTORS})`);
}

async function compare({ id, file }, { runs }, { peer, run, faster }) {
  const learn = () => measure([process.execPath, fromRoot('bench/work/onlineLogit.js'), file]);
  const [ours, theirs] = await inTurn(runs, { name: `online logit, ${id}`, run: learn }, { name: peer, run });
  return comparison({
    work: `online logit, ${count(ours[0].answer.rows)} rows`,
    ours,
    peer,
    theirs,
    target: { faster },
    // Each has its own variant of AdaGrad, so the losses are close and not equal.
    answers: agreement(ours, theirs, { rows: 0, logLoss: 0.02 }),
  });
}

export async function* besideRiver(options) {
  const table = await examples(options);
  const run = () => measurePython('river_online.py', { file: table.file });
  yield compare(table, options, { peer: `River ${versionOf('river')}`, run, faster: 30 });
}

export async function* besideVowpalWabbit(options) {
  const table = await examples(options);
  const lines = `select concat(2 * ArrDel15 - 1, ${FACTORS.map((name, i) => `' |${NAMESPACES[i]} ', ${name}`)})`;
  const native = await derive(await labelledFlights(options), 'vw', `${lines} from flights`, 'header false');
  const header = ['_label', ...FACTORS.map((name, i) => `${NAMESPACES[i]}|${name}`)].join();
  const inputs = {
    'the same CSV': ['--data', table.file, '--csv', '--csv_header', header],
    'its own format': ['--data', native.file],
  };
  for (const [title, input] of Object.entries(inputs)) {
    const run = () => measurePython('vw_online.py', { input, pairs: PAIRS });
    yield compare(table, options, { peer: `Vowpal Wabbit ${versionOf('vowpalwabbit')}, ${title}`, run, faster: 1 });
  }
}
