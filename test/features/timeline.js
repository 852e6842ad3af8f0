import assert from 'node:assert/strict';
import { Decoder, Encoder } from 'cbor-x';
import { LIVE_COLUMNS } from '#src/features/columns.js';
import { LiveFeatures } from '#src/features/liveFeatures.js';

export const MINUTE = 60_000;
export const DAY = 1440;
const START = Date.UTC(2017, 2, 1, 15);
const at = (minute) => START + minute * MINUTE;

let serial = 0;

/** A flight's whole story, in minutes from a fixed start. Without `left` or `landed`, that news never comes. */
export function flight(story) {
  const due = story.due ?? 0;
  const usual = { id: `F${serial++}`, carrier: 'UA', from: 'ORD', to: 'LGA', hour: 9, tail: null, dueIn: due + 120 };
  return { ...usual, due, ...story };
}

export function enrichedOf({ id, carrier, tail, from, to, hour, due, dueIn }) {
  const schedule = { ScheduledDeparture: at(due), ScheduledArrival: dueIn === null ? null : at(dueIn) };
  const calendar = { Year: 2017, Month: 3, DayOfMonth: 1, DayOfWeek: 3, DepHour: hour, ArrHour: (hour + 2) % 24 };
  const names = { FlightId: id, Carrier: carrier, FlightNumber: '1', TailNumber: tail, Origin: from, Dest: to };
  return { flight: { ...names, ...schedule, ...calendar, Distance: 700 }, origin: null, dest: null, late: false };
}

function outcomeOf({ id, from, dueIn, landed, cancelled, diverted, flagOnly }) {
  const about = { FlightId: id, Origin: from, ArrDelay: null, ArrDel15: null };
  if (cancelled !== undefined) return { ...about, Status: 'cancelled', Time: at(cancelled) };
  if (diverted !== undefined) return { ...about, Status: 'diverted', Time: at(diverted) };
  if (landed === undefined) return undefined;
  const delay = landed - (dueIn ?? landed);
  const label = { ...about, Status: 'landed', ArrDel15: delay >= 15 ? 1 : 0 };
  return flagOnly ? { ...label, Time: at(dueIn + 15) } : { ...label, Time: at(landed), ArrDelay: delay };
}

/** The events of the stories, in the order in which the scorer meets them. */
export function eventsOf(stories, lead = 0) {
  const events = stories.flatMap((story) => {
    const enriched = enrichedOf(story);
    const outcome = outcomeOf(story);
    const departure = story.left !== undefined && { ...enriched.flight, Time: at(story.left) };
    return [
      { time: at(story.due - lead), rank: 0, id: story.id, enriched },
      departure && { time: departure.Time, rank: 1, id: story.id, departure },
      outcome && { time: outcome.Time, rank: 2, id: story.id, outcome },
    ].filter(Boolean);
  });
  return events.sort((a, b) => a.time - b.time || a.rank - b.rank);
}

/** Each flight's row, by its id. */
export function play(features, events) {
  const rows = new Map();
  for (const { id, enriched, departure, outcome } of events) {
    if (enriched) rows.set(id, features.onFlight(enriched));
    else if (departure) features.onDeparture(departure);
    else features.onOutcome(outcome);
  }
  return rows;
}

export const rowsOf = (stories, lead = 0) => play(new LiveFeatures(lead * MINUTE), eventsOf(stories, lead));

/** The columns of the last story's flight, by name. */
export function columnsOf(stories, lead = 0) {
  const row = rowsOf(stories, lead).get(stories.at(-1).id);
  return Object.fromEntries(LIVE_COLUMNS.map((name, i) => [name, row[i]]));
}

export function assertColumns(actual, expected) {
  for (const [name, value] of Object.entries(expected)) {
    const isClose = Math.abs(actual[name] - value) <= 1e-5 * Math.max(1, Math.abs(value));
    assert.ok(isClose || Object.is(actual[name], value), `${name} is ${actual[name]}, not ${value}`);
  }
}

export function throughCbor(snapshot) {
  const options = { useRecords: false, copyBuffers: true };
  return new Decoder(options).decode(new Encoder(options).encode(snapshot));
}

/** Draws how a scheduled flight goes. */
export function withFate(story, random) {
  const { id, carrier, tail, from, to, hour, due, dueIn } = story;
  const schedule = { id, carrier, tail, from, to, hour, due, dueIn };
  const chance = random();
  if (chance < 0.05) return { ...schedule, cancelled: due + Math.floor(60 * random()) };
  const left = due - 8 + Math.floor(150 * random() ** 4);
  if (chance < 0.08) return { ...schedule, left, diverted: left + 200 };
  if (chance < 0.11) return { ...schedule, left };
  const landed = left + (dueIn ?? due + 100) - due - 20 + Math.floor(50 * random());
  return chance < 0.14 ? { ...schedule, landed } : { ...schedule, left, landed };
}

/** Aircraft that hop between six airports for `minutes`. */
export function fleet(random, { aircraft = 24, minutes = 2 * DAY, start = 0, carriers = ['UA', 'AA'] } = {}) {
  const airports = ['ORD', 'MDW', 'LGA', 'JFK', 'DFW', 'QQQ'];
  const stories = [];
  for (let plane = 0; plane < aircraft; plane++) {
    let place = plane % airports.length;
    for (let due = start + Math.floor(120 * random()); due < start + minutes;) {
      const next = (place + 1 + Math.floor(5 * random())) % airports.length;
      const dueIn = due + 60 + 10 * (place + next);
      const route = { from: airports[place], to: airports[next], carrier: carriers[plane % carriers.length] };
      const times = { due, dueIn: random() < 0.03 ? null : dueIn, hour: Math.floor(due / 480) % 3 };
      stories.push(withFate(flight({ ...route, ...times, tail: random() < 0.05 ? null : `N${plane + 1}` }), random));
      place = next;
      due = dueIn + 5 * Math.floor(5 + 70 * random() ** 3);
    }
  }
  return stories;
}
