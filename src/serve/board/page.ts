import { findAirport } from '../../airports/lookup.js';
import type { Airports } from '../../airports/table.js';
import { Markup, markup } from '../../charts/html.js';
import type { Content } from '../../charts/html.js';
import type { Reason, Scored } from '../../records/types.js';
import { zoneNamed } from '../../time/zones.js';
import type { Board } from './board.js';
import { columnInWords, valueInWords } from './reasons.js';

const DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'full', timeZone: 'UTC' });

function reasonItem(record: Scored, { column, effect }: Reason): Markup {
  const value = valueInWords(record, column);
  const [direction, arrow] = effect > 0 ? ['raises', '▲'] : ['lowers', '▼'];
  return markup`<li class="${direction}" title="${column}: ${effect.toFixed(2)} in log-odds"><i role="img" aria-label="${direction} the risk">${arrow}</i> ${columnInWords(column)}${value && markup` <b>${value}</b>`}</li>`;
}

function flightRow(record: Scored, localTime: Date, airports: Airports): Markup {
  const { FlightId, Carrier, FlightNumber, Dest } = record.enriched.flight;
  const percent = Math.round(100 * record.probability);
  const level = percent >= 50 ? 'high' : percent >= 25 ? 'raised' : 'low';
  return markup`<tr data-flight="${FlightId}">
<td class="time">${localTime.toISOString().slice(11, 16)}</td>
<td class="flight">${[Carrier, FlightNumber].filter(Boolean).join(' ') || '–'}</td>
<td class="dest">${Dest} <small>${findAirport(airports, Dest)?.name}</small></td>
<td class="risk ${level}" title="Model: ${record.model}"><b>${String(percent)}%</b><progress max="100" value="${String(percent)}" aria-hidden="true"></progress></td>
<td class="reasons"><ul>${record.reasons.map((reason) => reasonItem(record, reason))}</ul></td></tr>`;
}

function timetable(flights: readonly Scored[], zone: string | undefined, airports: Airports): Content {
  const clock = zoneNamed(zone ?? 'UTC');
  let shownDate: string | undefined;
  const rows = flights.map((record) => {
    const localTime = new Date(clock.toLocal(record.enriched.flight.ScheduledDeparture));
    const date = DATE.format(localTime);
    const heading = date !== shownDate && markup`<tr class="day"><th colspan="5">${date}</th></tr>`;
    shownDate = date;
    return [heading, flightRow(record, localTime, airports)];
  });
  const headings = [zone ? 'Local' : 'UTC', 'Flight', 'To', 'Risk of delay', 'Why'];
  return [
    flights.every(({ reasons }) => reasons.length === 0) &&
      markup`<p class="hint">To see why, start the scorer with <code>groundstop stream --reasons</code>.</p>`,
    markup`<table><thead><tr>${headings.map((text) => markup`<th scope="col">${text}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`,
  ];
}

/** The board of one airport, or of the busiest. The browser keeps it live by fetching it again. */
export function boardPage(board: Board, airports: Airports, chosen: string | undefined): string {
  const code = chosen ?? board.busiest();
  const flights = code === undefined ? [] : board.departures(code);
  const options = [...new Set([...board.airports(), ...(code ? [code] : [])])].map((each) => {
    const label = [each, findAirport(airports, each)?.name].filter(Boolean).join(' · ');
    return markup`<option value="${each}"${each === code && ' selected'}>${label}</option>`;
  });
  const waiting = code
    ? markup`<p class="empty">No flight from ${code} has been scored lately.</p>`
    : markup`<p class="empty">Waiting for scored flights. They appear here once <code>groundstop stream</code> or <code>groundstop run</code> writes to this log.</p>`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${code ? `${code} departures` : 'Departures'}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="board.css">
<script type="module" src="board.js"></script>
</head>
<body>
<header>
<div><p class="brand">groundstop</p><h1>Departures</h1></div>
<form><label for="airport">From</label><select id="airport" name="airport">${options}</select><noscript><button>Show</button></noscript></form>
<p id="status" role="status" class="${board.problem ? 'down' : 'live'}">${board.problem ?? 'Live'}</p>
</header>
<main>${code && flights.length > 0 ? timetable(flights, findAirport(airports, code)?.zone, airports) : waiting}</main>
<footer>The risk is the chance of arriving 15 minutes or more late. The flights scored last come first. <a href="openapi.json">API</a></footer>
</body>
</html>
`.text;
}
