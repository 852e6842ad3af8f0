import { readFile } from 'node:fs/promises';
import { loadAirports } from '../../airports/load.js';
import { findAirport } from '../../airports/lookup.js';
import { jsonReply, Refusal } from '../../metrics/http.js';
import type { Reply, Route } from '../../metrics/http.js';
import type { Scored } from '../../records/types.js';
import { isoTime } from '../../time/isoTime.js';
import type { Board } from './board.js';
import { boardPage } from './page.js';
import { STYLESHEET } from './stylesheet.js';

const PAGE_HEADERS = { 'content-security-policy': "default-src 'self'; img-src data:; base-uri 'none'" };

function departureJson({ enriched, probability, model, reasons }: Scored): object {
  const { FlightId, Carrier, FlightNumber, Dest, ScheduledDeparture } = enriched.flight;
  return {
    FlightId,
    Carrier,
    FlightNumber,
    Dest,
    ScheduledDeparture: isoTime(ScheduledDeparture),
    Probability: probability,
    Model: model,
    Reasons: reasons.map(({ column, effect }) => ({ Column: column, Effect: effect })),
  };
}

/** The board as a page, and as JSON. */
export async function boardRoutes(board: Board): Promise<Route[]> {
  const airports = await loadAirports();
  const script = await readFile(new URL('./browser.js', import.meta.url), 'utf8');

  function airportIn(query: URLSearchParams): string | undefined {
    const text = query.get('airport') ?? '';
    return board.departures(text).length > 0 ? text : text.trim().toUpperCase() || undefined;
  }

  const answers: Record<string, (query: URLSearchParams) => Reply> = {
    '/': (query) => {
      const body = boardPage(board, airports, airportIn(query));
      return { type: 'text/html; charset=utf-8', body, headers: PAGE_HEADERS };
    },
    '/board.js': () => ({ type: 'text/javascript; charset=utf-8', body: script }),
    '/board.css': () => ({ type: 'text/css; charset=utf-8', body: STYLESHEET }),
    '/v1/airports': () =>
      jsonReply({
        airports: board.airports().map((code) => ({ code, name: findAirport(airports, code)?.name ?? null })),
      }),
    '/v1/departures': (query) => {
      const airport = airportIn(query);
      if (!airport) throw new Refusal(400, 'Name an airport, as in /v1/departures?airport=JFK.');
      return jsonReply({ airport, departures: board.departures(airport).map(departureJson) });
    },
  };
  return Object.entries(answers).map(([path, answer]) => ({
    method: 'GET',
    path,
    answer: (_, query) => answer(query),
  }));
}
