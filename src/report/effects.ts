import type { Content } from '../charts/html.js';
import { intervalChart, shareChart } from '../charts/rankings.js';
import { colourAt } from '../charts/style.js';
import type { Coefficient, Effects } from './data.js';
import { card, CARD_WIDTH, count, decimal, percent, picture, section, table } from './parts.js';

const SHOWN = 14;
const Z_95 = 1.96;

function largest<Item>(items: readonly Item[], size: (item: Item) => number): Item[] {
  return items.toSorted((a, b) => size(b) - size(a)).slice(0, SHOWN);
}

function coefficientCards(model: string, terms: readonly Coefficient[]): Content {
  const fitted = terms.flatMap(({ term, estimate, stdError }) =>
    term === '(Intercept)' || estimate === null ? [] : [{ label: term, value: estimate, error: stdError ?? 0 }],
  );
  // A level with three flights can have a huge estimate that means nothing, so size is the interval's nearer end.
  const clear = fitted.filter(({ value, error }) => Math.abs(value) > Z_95 * error);
  if (clear.length === 0) {
    return card('No clear effect', `${model}: no term differs from zero at the 95% level.`, undefined, 'full');
  }
  const intervals = largest(clear, ({ value, error }) => Math.abs(value) - Z_95 * error)
    .map(({ label, value, error }) => ({ label, value, margin: Z_95 * error }))
    .sort((a, b) => b.value - a.value);
  const surest = largest(
    fitted.filter(({ error }) => error > 0),
    ({ value, error }) => Math.abs(value / error),
  ).map(({ label, value, error }) => [label, value.toPrecision(3), error.toPrecision(2), decimal(value / error, 1)]);
  return [
    card(
      'The largest effects',
      `${model}, with 95% intervals. A level is set against its factor's reference, and a number counts per unit.`,
      picture(intervalChart(intervals, 'Change in the log-odds of delay', CARD_WIDTH), 'The largest coefficients'),
    ),
    surest.length > 0 &&
      card(
        'The surest effects',
        `Of ${count(fitted.length)} terms, those furthest from zero in standard errors.`,
        table(['Term', 'Estimate', 'Std. error', 'z'], surest),
      ),
  ];
}

function importanceCards({ model, columns }: Extract<Effects, { kind: 'importance' }>): Content {
  const total = columns.reduce((sum, { importance }) => sum + importance, 0);
  if (!(total > 0)) return card('No clear effect', `${model} found no split worth making.`, undefined, 'full');
  const top = largest(columns, ({ importance }) => importance);
  const labels = top.map(({ column }) => column);
  const bars = { name: model, colour: colourAt(0), shares: top.map(({ importance }) => importance / total) };
  let sum = 0;
  const rows = top.map(({ column, importance }) => [
    column,
    percent(importance, total),
    percent((sum += importance), total),
  ]);
  return [
    card('The largest effects', `${model}: how much the trees lean on each column.`, [
      picture(shareChart(labels, [bars], 'Share of importance', { width: CARD_WIDTH }), 'Importance by column'),
    ]),
    card('In figures', `The first ${top.length} of ${columns.length} columns.`, [
      table(['Column', 'Share', 'Running total'], rows),
    ]),
  ];
}

export function effectsSection(effects: Effects): Content {
  const cards =
    effects.kind === 'importance' ? importanceCards(effects) : coefficientCards(effects.model, effects.terms);
  return section('What moves the risk', cards);
}
