import { availableParallelism } from 'node:os';
import { derive, labelledFlights } from '../harness/labelled.js';
import { groundstop, inTurn, measure } from '../harness/measure.js';
import { fromRoot, needPrograms } from '../harness/places.js';
import { measurePython, versionOf } from '../harness/python.js';
import { agreement, comparison, count, figure, median } from '../harness/table.js';

/** R's glm factorises the whole dense design in each iteration, so this is about a minute's work. */
const ROWS_FOR_R = 20_000;

const factorsOf = ({ months }) => [
  ...(months > 1 ? ['Month'] : []),
  ...['DayOfMonth', 'DayOfWeek', 'Carrier', 'Origin', 'Dest', 'DepHour', 'ArrHour'],
];

async function fit({ file, factors }) {
  const terms = factors.map((name) => (['Carrier', 'Origin', 'Dest'].includes(name) ? name : `F(${name})`));
  const sample = await measure(groundstop('fit', '--data', file, '--formula', `ArrDel15 ~ ${terms.join(' + ')}`));
  if (!sample.answer.converged) throw new Error('The fit did not converge.');
  return sample;
}

async function compare(table, options, { peer, run, faster, share }) {
  const plan = { file: table.file, factors: factorsOf(options), cores: availableParallelism() };
  const [ours, theirs] = await inTurn(
    options.runs,
    { name: `fit, ${table.id}`, run: () => fit(plan) },
    { name: peer, run: () => run(plan) },
  );
  const { rows, deviance, coefficients } = ours[0].answer;
  const estimated = coefficients.filter(({ estimate }) => estimate !== null).length;
  const fitting = figure(median(theirs.map(({ answer }) => answer.fitSeconds)));
  return comparison({
    work: `logit, ${estimated} coefficients, ${count(rows)} rows`,
    ours,
    peer,
    theirs,
    target: { faster },
    answers: `${agreement(ours, theirs, { rows: 0, deviance: share * deviance })}; the peer's fit alone ${fitting} s`,
  });
}

export async function* besideGlum(options) {
  const run = (plan) => measurePython('glum_logit.py', plan);
  const peer = `glum ${versionOf('glum')}`;
  yield compare(await labelledFlights(options), options, { peer, run, faster: 2, share: 1e-4 });
}

export async function* besideMllib(options) {
  needPrograms('java');
  const run = (plan) => measurePython('spark_logit.py', { ...plan, heap: '4g' });
  const peer = `Spark MLlib ${versionOf('pyspark')}`;
  yield compare(await labelledFlights(options), options, { peer, run, faster: 10, share: 1e-3 });
}

export async function* besideR(options) {
  needPrograms('Rscript');
  const sample = `from flights using sample reservoir(${ROWS_FOR_R} rows) repeatable (1)`;
  const table = await derive(await labelledFlights(options), `sample-${ROWS_FOR_R}`, sample);
  const run = ({ file, factors }) => measure(['Rscript', fromRoot('bench/peers/glm.R'), file, ...factors]);
  yield compare(table, options, { peer: "R's glm", run, faster: 50, share: 1e-6 });
}
