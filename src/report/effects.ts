import type { Content } from '../charts/html.js';
import { intervalChart, shareChart } from '../charts/rankings.js';
import type { Coefficient, Effects } from './data.js';
import { card, CARD_WIDTH, count, decimal, percent, picture, section, table } from './parts.js';

const SHOWN = 14;
const LEVELS_SHOWN = 4;
const Z_95 = 1.96;

/** A factor with hundreds of levels would otherwise take every place. */
function largest<Term extends { label: string }>(terms: readonly Term[], size: (term: Term) => number): Term[] {
  const taken = new Map<string, number>();
  const hasRoom = ({ label }: Term): boolean => {
    const [column] = label.split('=');
    taken.set(column, (taken.get(column) ?? 0) + 1);
    return taken.get(column)! <= LEVELS_SHOWN;
  };
  return terms
    .toSorted((a, b) => size(b) - size(a))
    .filter(hasRoom)
    .slice(0, SHOWN);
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
      `${model}, with 95% intervals and at most ${LEVELS_SHOWN} levels of a factor. ` +
        "A level is set against its factor's reference, and a number counts per unit.",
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
  const top = columns.toSorted((a, b) => b.importance - a.importance).slice(0, SHOWN);
  const shares = top.map(({ column, importance }) => ({ label: column, share: importance / total }));
  let sum = 0;
  const rows = top.map(({ column, importance }) => [
    column,
    percent(importance, total),
    percent((sum += importance), total),
  ]);
  return [
    card('The largest effects', `${model}: how much the trees lean on each column.`, [
      picture(shareChart(shares, 'Share of importance', CARD_WIDTH), 'Importance by column'),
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
