import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { Cloud } from '#src/charts/plot/cloud.js';
import { binEdges, binOf } from '#src/charts/plot/steps.js';
import { plot } from '#src/index.js';
import { groundstop, scratch } from '../support/cli.js';

function files(lines, name = 'plot.svg') {
  const folder = scratch();
  writeFileSync(join(folder, 'data.csv'), `${lines.join('\n')}\n`);
  return { data: [join(folder, 'data.csv')], out: join(folder, name) };
}

const textsIn = (path) => [...readFileSync(path, 'utf8').matchAll(/>([^<>]+)<\/text>/g)].map(([, text]) => text);

// F. J. Anscombe, "Graphs in Statistical Analysis" (1973): the first and fourth sets both give y = 3.00 + 0.500 x.
const ANSCOMBE = [
  ...[8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68].map(
    (y, i) => `first,${[10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5][i]},${y}`,
  ),
  ...[6.58, 5.76, 7.71, 8.84, 8.47, 7.04, 5.25, 12.5, 5.56, 7.91, 6.89].map(
    (y, i) => `fourth,${i === 7 ? 19 : 8},${y}`,
  ),
];

test("each panel of Anscombe's quartet gets his line", async () => {
  const where = files(['set,x,y', ...ANSCOMBE, 'first,3,NA']);
  const { rows, rowsMissing, panels } = await plot({ kind: 'scatter', x: 'x', y: 'y', facet: 'set', ...where });
  assert.deepEqual([rows, rowsMissing], [22, 1]);
  assert.deepEqual(
    panels.map(({ facet, intercept, slope }) => [facet, intercept.toFixed(2), slope.toFixed(3)]),
    [
      ['first', '3.00', '0.500'],
      ['fourth', '3.00', '0.500'],
    ],
  );
  assert.ok(textsIn(where.out).includes('y against x by set'));
});

test('one outlier among many rows keeps its own dot', () => {
  const range = { min: 0, max: 1000 };
  const cloud = new Cloud(range, range, { width: 100, height: 100 });
  for (let i = 0; i < 100_000; i++) cloud.add(i % 5, i % 4);
  cloud.add(1000, 517);
  assert.deepEqual(cloud.dots(), [
    { x: 2, y: 1.5, rows: 100_000 },
    { x: 1000, y: 517, rows: 1 },
  ]);
});

test('a histogram counts each row once, in panels that follow the calendar', async () => {
  const where = files(['day,delay', 'Friday,0', 'Monday,10', 'Friday,9', 'Monday,30', 'Friday,-1', ',5']);
  const result = await plot({ kind: 'histogram', x: 'delay', facet: 'day', bins: 3, ...where });
  assert.deepEqual(result.edges, [-10, 0, 10, 20, 30, 40]);
  assert.deepEqual(result.panels, [
    { facet: 'Monday', counts: [0, 0, 1, 0, 1] },
    { facet: 'Friday', counts: [1, 2, 0, 0, 0] },
  ]);
  assert.equal(result.rowsMissing, 1);
});

test('a value falls in the bin whose edges hold it, at any scale', () => {
  const scaled = fc.tuple(
    fc.array(fc.integer({ min: -300, max: 300 }), { minLength: 1 }),
    fc.integer({ min: -9, max: 12 }),
  );
  const property = fc.property(
    scaled,
    fc.constantFrom(0, 1.7e9),
    fc.integer({ min: 1, max: 200 }),
    ([digits, power], shift, bins) => {
      const values = digits.map((digit) => shift + Number(`${digit}e${power}`));
      const edges = binEdges({ min: Math.min(...values), max: Math.max(...values) }, bins, 0);
      assert.ok(edges.length <= 2 * bins + 4);
      for (const value of values) {
        assert.ok(value >= edges[0] && value < edges.at(-1));
        assert.equal(
          binOf(value, edges),
          edges.findLastIndex((edge) => edge <= value),
        );
      }
    },
  );
  fc.assert(property, { seed: 7, numRuns: 2000 });
});

test('curves are compared on the rows that all of them have', async () => {
  // Of the four pairs of a late and a punctual row, `a` orders three rightly and `b` ties them all.
  const where = files(['late,a,b', '0,0.1,0.5', '0,0.4,0.5', '1,0.35,0.5', '1,0.8,0.5', '1,0.01,']);
  const { rows, curves } = await plot({ kind: 'roc', actual: 'late', predicted: ['a', 'b'], ...where });
  assert.deepEqual([rows, ...curves.map(({ auc }) => auc)], [4, 0.75, 0.5]);
  assert.ok(textsIn(where.out).includes('a (AUC 0.750)'));
});

test('the ending of the file chooses PNG or HTML, and labels stay text', async () => {
  const lines = ['late,p,name', '0,0.2,<b>&co', '1,0.7,<b>&co', '1,0.6,other'];
  const png = files(lines, 'plot.png');
  await plot({ kind: 'calibration', actual: 'late', predicted: ['p'], width: 400, height: 300, ...png });
  const bytes = readFileSync(png.out);
  assert.deepEqual([bytes.toString('latin1', 1, 4), bytes.readUInt32BE(16), bytes.readUInt32BE(20)], ['PNG', 800, 600]);

  const html = files(lines, 'plot.html');
  const { levels, panels } = await plot({ kind: 'histogram', x: 'name', title: '<i>', ...html });
  assert.deepEqual([levels, panels[0].counts].flat(), ['<b>&co', 'other', 2, 1]);
  assert.ok(textsIn(html.out).includes('&lt;b&gt;&amp;co'));
  assert.doesNotMatch(readFileSync(html.out, 'utf8'), /<[bi]>/);
});

test('a single row can be drawn', async () => {
  for (const kind of ['histogram', 'scatter']) {
    const where = files(['x,y', '5,0']);
    assert.equal((await plot({ kind, x: 'x', y: 'y', ...where })).rows, 1);
    assert.doesNotMatch(readFileSync(where.out, 'utf8'), /NaN|Infinity/);
  }
});

test('what cannot be drawn is refused with its cause, and writes no file', async () => {
  const where = files(['id,delay,name,late', ...Array.from({ length: 40 }, (_, i) => `${i},0.${i},n${i},0`)]);
  for (const [options, message] of [
    [{ kind: 'histogram', x: 'dealy' }, /Did you mean delay/],
    [{ kind: 'scatter', x: 'name', y: 'delay' }, /name holds text/],
    [{ kind: 'histogram', x: 'delay', facet: 'id' }, /id has over 36 values/],
    [{ kind: 'histogram', x: 'delay', where: 'id < 0' }, /Nothing to draw|no row/i],
    [{ kind: 'roc', actual: 'late', predicted: ['delay'] }, /needs both outcomes/],
    [{ kind: 'histogram', x: 'delay', out: `${where.out}.pdf` }, /\.svg, \.png or \.html/],
  ]) {
    await assert.rejects(plot({ ...where, ...options }), { name: 'InputError', message });
  }
  assert.ok(!existsSync(where.out));
});

test('the command reads standard input, and replaces a picture only when asked', async () => {
  const args = ['plot', 'histogram', '--data', '-', '--x', 'x', '--out', join(scratch(), 'plot.svg')];
  const input = 'x,y\n1,1\n2,1\n';
  assert.match((await groundstop(args, { input })).stdout, /Rows drawn: 2\./);
  const again = await groundstop(args, { input });
  assert.equal(again.code, 2);
  assert.match(again.stderr, /--overwrite/);
  assert.equal((await groundstop([...args, '--overwrite'], { input })).code, 0);
});
