import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { evaluate, fit, predict, summary } from '#src/index.js';
import { groundstop, groundstopJson, realData } from '../support/cli.js';
import { folderWith, lines, readAll, refusal } from '../support/tables.js';

const airline = realData('airline-demo-small/AirlineDemoSmall.csv.gz');
const rounded = (value, digits) => (value === null ? null : Number(value.toFixed(digits)));

/** y is 1 + 2x, and 10 more in group b. */
const LINE = 'x,g,y\n1,a,3\n2,a,5\n3,b,17\n4,b,19\n5,a,11\n';

async function withLineModel(files) {
  const at = folderWith({ 'train.csv': LINE, ...files });
  await fit({ data: [at('train.csv')], model: 'linear', formula: 'y ~ x + g', save: at('model.json') });
  return at;
}

test(
  "the airline sample has Microsoft's published summary, with no flag for its M",
  { skip: airline.skip },
  async () => {
    const { variables } = await groundstopJson(['summary', '--data', airline.path]);
    const { mean, sd, min, max, valid, missing } = variables.find(({ name }) => name === 'ArrDelay');
    assert.deepEqual(
      [rounded(mean, 5), rounded(sd, 6), min, max, valid, missing],
      [11.31794, 40.688536, -86, 1490, 582_628, 17_372],
    );
  },
);

test("the airline sample has Microsoft's published regression on the weekday", { skip: airline.skip }, async () => {
  const flags = ['--model', 'linear', '--formula', 'ArrDelay ~ DayOfWeek', '--reference', 'last'];
  const report = await groundstopJson(['fit', '--data', airline.path, ...flags]);
  assert.deepEqual(Object.fromEntries(report.coefficients.map(({ term, estimate }) => [term, rounded(estimate, 4)])), {
    '(Intercept)': 10.3318,
    'DayOfWeek=Monday': 1.6938,
    'DayOfWeek=Tuesday': 0.962,
    'DayOfWeek=Wednesday': -0.1753,
    'DayOfWeek=Thursday': -1.6738,
    'DayOfWeek=Friday': 4.4725,
    'DayOfWeek=Saturday': 1.5435,
    'DayOfWeek=Sunday': null,
  });
  const { residualStandardError, rSquared, fStatistic, rows, rowsMissing } = report;
  assert.deepEqual(
    [
      rounded(report.coefficients[0].stdError, 4),
      rounded(residualStandardError, 2),
      rounded(rSquared, 6),
      rounded(fStatistic, 1),
    ],
    [0.133, 40.65, 0.001869, 181.8],
  );
  assert.deepEqual([rows, rowsMissing], [582_628, 17_372]);
});

test('a summary counts the rows that a condition keeps, in the declared order of levels', async () => {
  const at = folderWith({ 't.csv': 'size,n\nL,1\nS,2\nM,3\nS,4\nS,99\n' });
  const flags = ['--type', 'size=S,M,L', '--where', 'n < 10', '--formula', '~ n:size'];
  const { groups } = await groundstopJson(['summary', '--data', at('t.csv'), ...flags]);
  assert.deepEqual(
    groups[0].cells.map(({ levels, mean }) => [...levels, mean]),
    [
      ['S', 3],
      ['M', 3],
      ['L', 1],
    ],
  );
});

test("predictions follow the input's cells, exactly as they were written", async () => {
  const input = ['zip,day,x,g,note', '02134,05.01.2013,1.50,a,"a, ""b"""', '1e3,2013-01-06,M,b,NA', '007,,2,b,'];
  const at = await withLineModel({ 'new.csv': input.join('\n') });
  const result = await predict({ model: at('model.json'), data: [at('new.csv')], out: at('out.csv') });
  const written = readFileSync(at('out.csv'), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => /^(.*),(.*)$/.exec(line));
  assert.deepEqual(
    written.map(([, copied]) => copied),
    input,
  );
  assert.deepEqual(
    written.map(([, , last], row) => (row > 0 && last ? rounded(Number(last), 9) : last)),
    ['Prediction', 4, '', 15],
  );
  assert.deepEqual([result.rows, result.rowsMissing], [3, 1]);
});

test('predict keeps chosen columns, adds residuals and counts unseen levels, in each format', async () => {
  const at = await withLineModel({ 'new.csv': 'id,x,g,y\n01,1,a,4\n02,1,z,0\n03,1,b,\n' });
  for (const out of ['out.csv.gz', 'out.jsonl', 'out.parquet']) {
    const flags = [
      '--model',
      at('model.json'),
      '--data',
      at('new.csv'),
      '--out',
      at(out),
      '--keep',
      'id',
      '--residuals',
    ];
    assert.deepEqual((await groundstopJson(['predict', ...flags])).unseenLevels, { g: 1 });
    const { columns } = await readAll(at(out), { type: { id: 'text' } });
    assert.deepEqual(Object.keys(columns), ['id', 'Prediction', 'Residual']);
    assert.deepEqual([columns.id, rounded(columns.Residual[0], 9), columns.Residual[2]], [['01', '02', '03'], 1, null]);
  }
});

test('predict keeps a broken row beside its output, until a clean run', async () => {
  const at = await withLineModel({ 'new.csv': 'x,g\n1,a\n2,a,extra\n3,b\n4,b\n' });
  const run = (name) => predict({ model: at('model.json'), data: [at(name)], out: at('out.csv') });
  const { rows, rowsRejected } = await run('new.csv');
  assert.deepEqual([rows, rowsRejected], [3, 1]);
  assert.match(readFileSync(at('out.rejected.csv'), 'utf8'), /new\.csv,3,too many cells.*,"2,a,extra"/);
  await run('train.csv');
  assert.ok(!readdirSync(at()).includes('out.rejected.csv'));
});

test('predict refuses data that lacks an input, and leaves no half file', async () => {
  const at = await withLineModel({
    'a.csv': 'X,g\n1,a\n',
    'b.csv': `x,g\n${lines(40_000, () => '1,a')}one,a\n`,
    'c.csv': 'x,g,Prediction\n1,a,2\n',
  });
  const run = (name, out = 'out.csv') => predict({ model: at('model.json'), data: [at(name)], out: at(out) });
  await assert.rejects(run('a.csv'), refusal(/lacks: x\.[^]*Did you mean X\?/));
  await assert.rejects(run('b.csv'), refusal(/b\.csv, line 40002: x .*"one"/));
  await assert.rejects(run('c.csv'), refusal(/has a column Prediction already/));
  await assert.rejects(run('train.csv', 'train.csv'), refusal(/would replace the input/));
  assert.deepEqual(readdirSync(at()), ['a.csv', 'b.csv', 'c.csv', 'model.json', 'train.csv']);
});

test('a flag of another kind of model is named in a warning', async () => {
  const at = folderWith({ 'train.csv': LINE });
  const warningsOf = async (...flags) =>
    (await groundstop(['fit', '--data', at('train.csv'), '--formula', 'y ~ x', ...flags])).stderr;
  assert.match(await warningsOf('--model', 'forest', '--l2', '1', '--cube'), /forest makes no use of --l2, --cube\./);
  assert.equal(
    await warningsOf('--model', 'linear', '--depth', '3'),
    'Warning: --model linear makes no use of --depth.\n',
  );
  assert.doesNotMatch(await warningsOf('--model', 'linear', '--l2', '1'), /no use/);
});

test('each kind of classifier goes from fit to predict to evaluate, with an outcome in words', async () => {
  const late = (row) => row % 100 >= 60 !== (row % 13 === 0);
  const at = folderWith({ 't.csv': `x,late\n${lines(1000, (row) => `${row % 100},${late(row) ? 'yes' : 'no'}`)}` });
  for (const model of ['logit', 'forest', 'boost']) {
    const trees = model === 'logit' ? [] : ['--rounds', '10'];
    const fitted = await groundstop([
      'fit',
      '--data',
      at('t.csv'),
      '--formula',
      'late ~ x',
      '--model',
      model,
      '--save',
      at('m.json'),
      ...trees,
    ]);
    assert.match(fitted.stdout, /Saved the model to/, fitted.stderr);
    await predict({ model: at('m.json'), data: [at('t.csv')], out: at('p.csv'), residuals: true });
    const { Prediction, Residual } = (await readAll(at('p.csv'))).columns;
    assert.ok(
      Prediction.every((probability, row) => Residual[row] === Number(late(row)) - probability),
      model,
    );
    assert.ok((await evaluate({ data: [at('p.csv')], actual: 'late', predicted: 'Prediction' })).auc > 0.85, model);
  }
});

test('each unusable fit gets a message of its own', async () => {
  const content = `y,late,same,id,Distance\n${lines(30_000, (row) => `${row % 7},${row % 2},5,id${row},${row % 11}`)}`;
  const at = folderWith({ 't.csv': content, 'header.csv': 'y,x\n' });
  const cases = [
    [{ formula: 'late ~ Distnace' }, /Did you mean Distance\?/],
    [{ formula: 'late ~ Distance + * y' }, /late ~ Distance \+ \* y\n *\^/],
    [{ formula: 'y ~ Distance' }, /\by\b[^]*--model linear/],
    [{ formula: 'late ~ same' }, /same[^]*(constant|one value|single value)/],
    [{ formula: 'late ~ id' }, /\bid\b[^]*levels/],
    [{ formula: 'late ~ y', where: 'y > 100' }, /No rows are left/],
    [{ formula: 'late ~ y', weights: 'Distnce' }, /Did you mean Distance\?/],
    [{ formula: 'y ~ x', data: [at('header.csv')] }, /header\.csv has no rows/],
    [{}, /--formula/],
  ];
  for (const [options, message] of cases)
    await assert.rejects(fit({ data: [at('t.csv')], ...options }), refusal(message));
  const { code, stdout, stderr } = await groundstop(['fit', '--data', at('t.csv'), '--formula', 'late ~ Distnace']);
  assert.deepEqual([code, stdout, stderr.includes('    at ')], [2, '', false]);
});

test('a column that a formula takes as a factor may mix numbers and text', async () => {
  const at = folderWith({ 't.csv': `gate,y\n${lines(20_000, (row) => `${row % 2},${row % 3}`)}1A,9\n` });
  const options = { data: [at('t.csv')], model: 'linear' };
  const { coefficients } = await fit({ ...options, formula: 'y ~ F(gate)' });
  assert.match(coefficients.at(-1).term, /1A$/);
  await assert.rejects(fit({ ...options, formula: 'y ~ gate' }), refusal(/line 20002/));
  assert.equal((await summary(options)).variables[0].levelCount, 3);
});
