import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseFormula } from '#src/models/formula/parse.js';
import { sortLevels } from '#src/models/levels.js';

const columns = ['y', 'a', 'b', 'ArrDelay', 'wind (mph)'].map((name) => ({ name, kind: 'number' }));
const termsOf = (text, ...rest) =>
  parseFormula(text, columns, ...rest).terms.map((term) => term.map(({ column }) => column).join(':'));

test('terms expand and sort as in R', () => {
  assert.deepEqual(termsOf('y ~ b:a + a * b'), ['a', 'b', 'b:a']);
  assert.deepEqual(termsOf('y ~ a + b %in% a + a:a'), ['a', 'a:b']);
  assert.deepEqual(termsOf('y ~ . - b', ['ArrDelay']), ['a', 'wind (mph)']);
  assert.deepEqual(termsOf('y ~ `wind (mph)`:factor(a)'), ['wind (mph):a']);
});

test('the last word on the intercept counts', () => {
  const intercepts = {
    'y ~ a': true,
    'y ~ -1 + a': false,
    'y ~ a + 0': false,
    'y ~ a - 1 + 1': true,
    'y ~ a - 0': true,
  };
  for (const [text, intercept] of Object.entries(intercepts))
    assert.equal(parseFormula(text, columns).intercept, intercept, text);
});

const MISTAKES = [
  ['y ~ a + arrdealy', '        ^^^^^^^^', /Did you mean ArrDelay\?/],
  ['y ~ a + + b', '        ^', /Expected a column name/],
  ['y ~ (a + b', '    ^', /never closed/],
  ['y ~ a b', '      ^', /Expected \+/],
  ['y ~ log(a)', '    ^^^', /log\(\) is not known/],
  ['y ~ a > 2', '      ^', /cannot contain >/],
  ['y ~ a + y', '        ^', /is the response/],
  ['y + a', '^^^^^', /needs a ~/],
];

for (const [text, marks, cause] of MISTAKES) {
  test(`the error in "${text}" points at its place`, () => {
    const pointsAtIt = ({ message }) => cause.test(message) && message.endsWith(`\n  ${text}\n  ${marks}`);
    assert.throws(() => parseFormula(text, columns), pointsAtIt);
  });
}

test('levels sort by value, by the calendar, or as declared', () => {
  assert.deepEqual(sortLevels(['10', '9', '-1.5']), ['-1.5', '9', '10']);
  assert.deepEqual(sortLevels(['Sunday', 'Thurs', 'monday']), ['monday', 'Thurs', 'Sunday']);
  assert.deepEqual(sortLevels(['Dec', 'Apr', 'May']), ['Apr', 'May', 'Dec']);
  assert.deepEqual(sortLevels(['b', '9E', 'C', 'a']), ['9E', 'a', 'b', 'C']);
  assert.deepEqual(sortLevels(['low', 'odd', 'high'], ['low', 'mid', 'high']), ['low', 'high', 'odd']);
});
