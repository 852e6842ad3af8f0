import { calibrationChart, rocChart, timelineChart } from '../charts/curves.js';
import { markup } from '../charts/html.js';
import type { Content } from '../charts/html.js';
import { colourAt } from '../charts/style.js';
import type { Named } from '../charts/style.js';
import type { ReportData, TestResults } from './data.js';
import { card, CARD_WIDTH, count, decimal, percent, picture, section, table } from './parts.js';

type Paint = (name: string) => Named;

function testCards({ rows, lateShare, models }: TestResults, paint: Paint): Content {
  const size = { width: CARD_WIDTH, height: 380 };
  const curves = models.map(({ name, roc, calibration }) => ({ ...paint(name), points: roc, bins: calibration }));
  const figures = models.map(({ name, auc, logLoss, brier, calibrationError }) => [
    markup`<i class="key" style="background:${paint(name).colour}"></i>${name}`,
    ...[auc, logLoss, brier, calibrationError].map((value) => decimal(value)),
  ]);
  return [
    models.some(({ auc }) => auc !== null) &&
      card('ROC curves', 'The further above the diagonal, the better the ranking.', [
        picture(rocChart(curves, size), 'ROC curve of each model on the test flights'),
      ]),
    card('Calibration', 'On the diagonal, a probability means what it says.', [
      picture(calibrationChart(curves, size), 'Observed share of late flights by predicted probability'),
    ]),
    card(
      'On the test flights',
      `Each model is judged on the same ${count(rows)} flights, of which ${percent(lateShare)} were late. ` +
        'A higher AUC is better; for the rest, lower is.',
      table(['Model', 'AUC', 'Log loss', 'Brier', 'Calibration error'], figures),
      'full',
    ),
  ];
}

function timelineCard({ period, series }: NonNullable<ReportData['aucOverTime']>, paint: Paint): Content {
  const lines = series
    .filter(({ points }) => points.some(({ auc }) => auc !== null))
    .map(({ name, points }) => ({ ...paint(name), points: points.map(({ time, auc }) => [time, auc] as const) }));
  if (!lines.some(({ points }) => points.length > 1)) return undefined;
  const description = `AUC of each ${period}`;
  const pictures = [
    picture(timelineChart(lines, 'AUC', { width: 1000, height: 280 }), description, 'wide'),
    picture(timelineChart(lines, 'AUC', { width: CARD_WIDTH, height: 300 }), description, 'narrow'),
  ];
  const note = `One point for each ${period}. It tends to be under the overall AUC, which also gets credit for telling a bad ${period} from a good one.`;
  return card('AUC over time', note, pictures, 'full');
}

export function accuracySection({ test, aucOverTime, online }: ReportData): Content {
  const names = [...new Set([...(test?.models ?? []), ...(aucOverTime?.series ?? [])].map(({ name }) => name))];
  const paint: Paint = (name) => ({ name, colour: colourAt(names.indexOf(name)) });
  const whyNoTest =
    online.labelled === 0
      ? 'No flight has a known arrival delay. All were scored, but the scores cannot be judged, and no model was fitted.'
      : `The ${count(online.labelled)} flights with a known arrival delay were too few to fit and test a batch model.`;
  return section('How good the scores are', [
    test?.models.length ? testCards(test, paint) : card('No test', whyNoTest, undefined, 'full'),
    aucOverTime && timelineCard(aucOverTime, paint),
  ]);
}
