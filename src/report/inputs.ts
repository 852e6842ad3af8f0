import { markup } from '../charts/html.js';
import type { Content } from '../charts/html.js';
import { shareChart } from '../charts/rankings.js';
import type { AirportCoverage, ReportData, SetAside } from './data.js';
import { card, CARD_WIDTH, count, percent, picture, section, table } from './parts.js';

const AIRPORTS_DRAWN = 14;
const REASONS_SHOWN = 50;
const EXAMPLES_SHOWN = 5;

function coverageCards(coverage: readonly AirportCoverage[]): Content {
  const airports = coverage.toSorted((a, b) => b.departures + b.arrivals - a.departures - a.arrivals);
  const shares = airports.slice(0, AIRPORTS_DRAWN).map((each) => ({
    label: each.airport,
    share: (each.departuresWithWeather + each.arrivalsWithWeather) / (each.departures + each.arrivals),
  }));
  const chart = shareChart(shares, 'Departures and arrivals with weather there', CARD_WIDTH, true);
  const rows = airports.map(({ airport, departures, departuresWithWeather, arrivals, arrivalsWithWeather }) => [
    airport,
    count(departures),
    percent(departuresWithWeather, departures),
    count(arrivals),
    percent(arrivalsWithWeather, arrivals),
  ]);
  return [
    card('The busiest airports', 'A flight has weather if the airport reported in the three hours before its score.', [
      picture(chart, 'Share of flights with weather at the busiest airports'),
    ]),
    card('Every airport', `${count(airports.length)} airports, the busiest first.`, [
      table(['Airport', 'Departures', 'With weather', 'Arrivals', 'With weather'], rows),
    ]),
  ];
}

export function weatherSection({ weather, flights, coverage }: ReportData): Content {
  if (flights.withOriginWeather + flights.withDestWeather > 0)
    return section('Weather coverage', coverageCards(coverage));
  const why =
    weather.read === 0
      ? 'No weather was given, so the flights were scored without it. Add it with --weather.'
      : `None of the ${count(weather.read)} weather rows matched a flight's airport and time.`;
  return section('Weather coverage', card('No weather', why, undefined, 'full'));
}

function reasonDetails({ source, reason, rows, examples }: SetAside, index: number): Content {
  const items = examples
    .slice(0, EXAMPLES_SHOWN)
    .map(
      ({ file, line, text }) =>
        markup`<li>${file}, line ${String(line)}${text && markup`<code>${text.slice(0, 300)}</code>`}</li>`,
    );
  return markup`<details${index < 3 && ' open'}><summary><b>${count(rows)}</b> in ${source}: ${reason}</summary><ul>${items}</ul></details>`;
}

export function setAsideSection({ flights, weather, setAside }: ReportData): Content {
  const totals = table(
    ['Input', 'Read', 'Used', 'Set aside'],
    [
      ['Flights', ...[flights.read, flights.scored, flights.rejected].map(count)],
      ['Weather', ...[weather.read, weather.used, weather.rejected].map(count)],
    ],
  );
  const reasons = setAside.toSorted((a, b) => b.rows - a.rows);
  const hidden = reasons.length - REASONS_SHOWN;
  const note =
    flights.rejected + weather.rejected > 0
      ? 'Each row that was set aside is in rejected.csv, with its file, line and reason.'
      : 'No row was set aside.';
  const body = [
    totals,
    reasons.slice(0, REASONS_SHOWN).map(reasonDetails),
    hidden > 0 && markup`<p class="note">And ${count(hidden)} rarer reasons.</p>`,
  ];
  return section('What was set aside', card('Rows', note, body, 'full'));
}
