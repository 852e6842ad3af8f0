import { markup, offlinePage } from '../charts/html.js';
import type { Content } from '../charts/html.js';
import { accuracySection } from './accuracy.js';
import type { ReportData } from './data.js';
import { effectsSection } from './effects.js';
import { setAsideSection, weatherSection } from './inputs.js';
import { card, count, day, decimal, facts, list, percent, section } from './parts.js';
import { STYLESHEET } from './stylesheet.js';

function headline({ flights, online, test }: ReportData): Content {
  const aucs = test?.models.length
    ? test.models.map(({ name, auc }) => [name, decimal(auc), 'AUC on the test flights'])
    : [['Online model', decimal(online.auc), `AUC on ${count(online.labelled)} labelled flights`]];
  const figures = [
    ['Flights scored', count(flights.scored), `${count(flights.rejected)} set aside`],
    ...aucs,
    [
      'Weather at origin',
      percent(flights.withOriginWeather, flights.scored),
      `${percent(flights.withDestWeather, flights.scored)} at destination`,
    ],
  ];
  const tiles = figures.map(([name, value, note]) => markup`<li>${name}<b>${value}</b><small>${note}</small></li>`);
  return markup`<ul class="figures">${tiles}</ul>`;
}

function methodSection({ settings, split, unseen = [], fitNotes = [], test, online }: ReportData): Content {
  const testing: [string, string][] = [];
  if (split) {
    testing.push(
      ['Test', `${split.rule}, from ${day(split.testFrom)}${test ? `: ${count(test.rows)} flights` : ''}`],
      ['Training', `${count(split.trainRows)} flights whose outcome was known before then`],
    );
  }
  if (online.labelled > 0) {
    const result = `AUC ${decimal(online.auc)} and log loss ${decimal(online.logLoss)}`;
    testing.push([
      'Online model',
      `${result} over all ${count(online.labelled)} labelled flights, each scored before it was learned`,
    ]);
  }
  const levels = unseen.map(({ column, rows, treatment }) => [column, `${count(rows)} flights: ${treatment}`] as const);
  return section('How it was run', [
    card('Settings', undefined, facts(Object.entries(settings))),
    testing.length > 0 && card('Training and testing', undefined, facts(testing)),
    fitNotes.length > 0 && card('Notes on the fit', undefined, list(fitNotes), 'full'),
    levels.length > 0 &&
      card(
        'Levels unseen in training',
        'Test flights with a level that no training flight had.',
        facts(levels),
        'full',
      ),
  ]);
}

/** The report of a run: one page that needs no network and no script. */
export async function renderReport(data: ReportData): Promise<string> {
  const { period, warnings, effects } = data;
  const dates = period ? `, ${day(period.from)} to ${day(period.to)} (UTC)` : '';
  const body = markup`<header><div><p class="brand">groundstop</p><h1>Flight delay report</h1>
<p>The chance of arriving 15 minutes or more late${dates}</p></div></header>
<main>${[
    headline(data),
    warnings.length > 0 && markup`<aside><h2>Warnings</h2>${list(warnings)}</aside>`,
    accuracySection(data),
    effects && effectsSection(effects),
    weatherSection(data),
    setAsideSection(data),
    methodSection(data),
  ]}</main>`;
  return offlinePage('Flight delay report', STYLESHEET, body);
}
