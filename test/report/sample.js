const DAY = 86_400_000;
const START = Date.UTC(2013, 0, 1);
const range = (length) => Array.from({ length }, (_, i) => i);

function model(name, auc) {
  return {
    name,
    auc,
    logLoss: 1.2 - auc,
    brier: 0.15,
    calibrationError: 0.012,
    roc: range(5001).map((i) => ({ falsePositiveRate: i / 5000, truePositiveRate: (i / 5000) ** (1 / auc - 1) })),
    calibration: range(9).map((i) => ({ rows: 9000 >> i, predicted: 0.05 + i / 10, observed: 0.05 + (i / 8) * auc })),
  };
}

/** Made-up figures for a run with flights only, none of them labelled. */
export const BARE = {
  flights: { read: 3, scored: 3, rejected: 0, withOriginWeather: 0, withDestWeather: 0 },
  weather: { read: 0, used: 0, rejected: 0 },
  online: { labelled: 0, auc: null, logLoss: null },
  settings: { Features: 'live', Lead: '0m' },
  coverage: [],
  setAside: [],
  warnings: [],
};

/** Made-up figures that fill every part of the report. */
export const FULL = {
  ...BARE,
  flights: { read: 300_002, scored: 300_000, rejected: 2, withOriginWeather: 299_999, withDestWeather: 35_000 },
  weather: { read: 26_000, used: 26_000, rejected: 0 },
  period: { from: START, to: START + 364 * DAY },
  online: { labelled: 290_000, auc: 0.79, logLoss: 0.41 },
  split: { rule: 'the last fifth of the days', testFrom: START + 292 * DAY, trainRows: 230_000 },
  unseen: [{ column: 'Month', rows: 50_000, treatment: 'given the average effect' }],
  fitNotes: ['Year has one value, and was dropped.'],
  test: {
    rows: 60_000,
    lateShare: 0.23,
    models: [model('Online logit', 0.781), model('Batch logit', 0.802), model('Basic logit', 0.643)],
  },
  aucOverTime: {
    period: 'week',
    series: [
      {
        name: 'Online logit',
        points: range(52).map((i) => ({ time: START + 7 * i * DAY, auc: i === 9 ? null : 0.78 + Math.sin(i) / 30 })),
      },
    ],
  },
  effects: {
    kind: 'coefficients',
    model: 'Batch logit',
    terms: [
      { term: '(Intercept)', estimate: -9, stdError: 0.1 },
      { term: 'Dest=LEX', estimate: -12, stdError: 200 },
      { term: 'Year=2013', estimate: null },
      ...range(20).map((i) => ({ term: `DepHour=${i + 4}`, estimate: (i - 8) / 9, stdError: 0.03 + i / 300 })),
    ],
  },
  coverage: ['EWR', 'JFK', 'LGA', 'ORD', 'ATL'].map((airport, i) => ({
    airport,
    departures: i < 3 ? 100_000 : 0,
    departuresWithWeather: i < 3 ? 100_000 - i * 9000 : 0,
    arrivals: i < 3 ? 0 : 17_000,
    arrivalsWithWeather: i === 3 ? 16_000 : 0,
  })),
  setAside: [
    {
      source: 'flights',
      reason: 'no scheduled departure',
      rows: 2,
      examples: [{ file: 'flights.csv', line: 1207, text: '2013,1,2,NA,NA,UA,1545,EWR,IAH' }],
    },
  ],
  warnings: ['No weather station is known for PSE.'],
};
