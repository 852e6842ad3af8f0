import type { Departure, Enriched, Outcome } from '../records/types.js';
import type { Step } from '../runtime/topology.js';

/** A step whose records are in event-time order. */
export type Timeline = Step<{ enriched: Enriched; departures: Departure; outcomes: Outcome }>;

export interface Visitor {
  onFlight(flight: Enriched, index: number): void;
  onDeparture?(departure: Departure): void;
  onOutcome(outcome: Outcome): void;
}

/** Visits the events by time. At equal times flights come first, so that no score sees its own instant. */
export function walk({ enriched, departures, outcomes }: Timeline, lead: number, visitor: Visitor): void {
  let departure = visitor.onDeparture ? 0 : departures.length;
  let outcome = 0;
  for (let index = 0; index <= enriched.length; index++) {
    const scoreTime = index < enriched.length ? enriched[index].flight.ScheduledDeparture - lead : Infinity;
    for (;;) {
      const left = departure < departures.length ? departures[departure].Time : Infinity;
      const ended = outcome < outcomes.length ? outcomes[outcome].Time : Infinity;
      if (left >= scoreTime && ended >= scoreTime) break;
      if (left <= ended) visitor.onDeparture?.(departures[departure++]);
      else visitor.onOutcome(outcomes[outcome++]);
    }
    if (index < enriched.length) visitor.onFlight(enriched[index], index);
  }
}
