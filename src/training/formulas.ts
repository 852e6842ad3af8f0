import { AIRCRAFT_COLUMNS, LIVE_COLUMNS } from '../features/columns.js';
import type { FitOptions } from '../models/fit.js';
import type { ModelKind } from '../models/model.js';
import { BASIC_READINGS, WEATHER_COLUMNS } from '../records/types.js';
import type { Settings } from '../runtime/settings.js';

const atBothEnds = (readings: readonly string[]): string[] =>
  ['Origin', 'Dest'].flatMap((end) => readings.map((reading) => reading + end));

const REGRESSION_TERMS =
  'F(Year) + F(Month) + F(DayOfMonth) + F(DayOfWeek) + Carrier + Origin + Dest + F(DepHour) + F(ArrHour)';

// Trees would use the date to learn each training day by heart, which helps on no later day.
const TREE_TERMS = 'F(DayOfWeek) + Carrier + Origin + Dest + DepHour + ArrHour + Distance';

export function defaultFormula(kind: ModelKind, { features, aircraft }: Omit<Settings, 'lead'>): string {
  const isTrees = kind === 'forest' || kind === 'boost';
  // ExpectedArrDelay is the sum of two other columns but for rounding, so a regression could only fit the rounding.
  const leftOut = aircraft ? (isTrees ? [] : ['ExpectedArrDelay']) : AIRCRAFT_COLUMNS;
  const live = LIVE_COLUMNS.filter((name) => !leftOut.includes(name));
  const more = features === 'basic' ? atBothEnds(BASIC_READINGS) : [...atBothEnds(WEATHER_COLUMNS), ...live];
  return `ArrDel15 ~ ${[isTrees ? TREE_TERMS : REGRESSION_TERMS, ...more].join(' + ')}`;
}

/** A fit of flights. They come in order of time, and a column may well be empty or constant. */
export function flightFitOptions(asked: Partial<FitOptions>, settings: Omit<Settings, 'lead'>): FitOptions {
  const model = asked.model ?? 'logit';
  const isTrees = model === 'forest' || model === 'boost';
  return {
    ...asked,
    model,
    formula: asked.formula ?? defaultFormula(model, settings),
    missing: asked.missing ?? 'indicator',
    constant: asked.constant ?? 'drop',
    trees: isTrees ? { ...(model === 'boost' && { validateOn: 'last' }), ...asked.trees } : asked.trees,
  };
}
