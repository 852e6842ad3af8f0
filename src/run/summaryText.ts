import { join } from 'node:path';
import type { RunSummary } from './summary.js';

const count = (n: number): string => n.toLocaleString('en-US');
const figure = (n: number | null): string => (n === null ? '-' : n.toFixed(4)).padStart(10);

export function runText(
  { flights, weather, online, batch, basicLogit, settings, files }: RunSummary,
  out: string,
): string {
  const share = (n: number): string => `${((100 * n) / flights.scored).toFixed(1)}%`;
  const row = (name: string, auc: number | null, logLoss: number | null): string =>
    `  ${name.padEnd(24)}${figure(auc)}${figure(logLoss)}`;
  const lines = [
    `Flights: ${count(flights.read)} read, ${count(flights.scored)} scored, ${count(flights.rejected)} set aside`,
    weather.read > 0
      ? `Weather: ${count(weather.read)} read, ${count(weather.used)} used, ${count(weather.rejected)} set aside; found for ` +
        `${share(flights.withOriginWeather)} of origins and ${share(flights.withDestWeather)} of destinations`
      : 'Weather: none',
  ];
  if (batch.testRows > 0) {
    lines.push('', `Tested on ${count(batch.testRows)} flights from ${batch.testFrom.slice(0, 10)} on:`);
    lines.push(`${'AUC'.padStart(36)}${'log loss'.padStart(10)}`);
    lines.push(row(`online logit, ${settings.features}`, online.testAuc, online.testLogLoss));
    if (batch.model) lines.push(row(`batch ${batch.model}, ${settings.features}`, batch.auc, batch.logLoss));
    if (basicLogit) lines.push(row('batch logit, basic', basicLogit.auc, basicLogit.logLoss));
  }
  if (!batch.model) lines.push('', 'No batch model was fitted: there are too few labels.');
  return [...lines, '', `Open ${join(out, files[0])}. Beside it: ${files.slice(1).join(', ')}`].join('\n');
}
