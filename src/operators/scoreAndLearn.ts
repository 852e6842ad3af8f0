import { map } from 'rxjs';
import type { OperatorFunction } from 'rxjs';
import type { Reason, Scored } from '../records/types.js';
import type { FlowOptions } from '../runtime/topology.js';
import type { OpenFlight } from '../state/recentFlights.js';
import type { ScorerState } from '../state/scorer.js';
import type { JudgedTimeline } from './applyBatchModels.js';
import { walk } from './timeline.js';

const NO_REASONS: readonly Reason[] = [];

function logOdds(probability: number): number {
  return Number.isNaN(probability) ? 0 : Math.max(-20, Math.min(20, Math.log(probability / (1 - probability))));
}

/** The three columns with the largest summed effect. */
function strongest(effects: readonly Reason[]): Reason[] {
  const sums = new Map<string, number>();
  for (const { column, effect } of effects) if (effect) sums.set(column, (sums.get(column) ?? 0) + effect);
  const reasons = [...sums].map(([column, effect]) => ({ column, effect }));
  return reasons.sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect)).slice(0, 3);
}

/**
 * Scores each flight at its score time, and teaches the online logit each label at its outcome's time. A published
 * model gives the score where it can, and the online logit goes on learning beside it.
 */
export function scoreAndLearn(state: ScorerState, options: FlowOptions): OperatorFunction<JudgedTimeline, Scored[]> {
  return map((step) => {
    const { learner, flights } = state;
    const { rows, base, tally } = step;
    const scored: Scored[] = [];
    walk(step, options.lead, {
      onFlight(enriched, index) {
        const { live } = rows[index];
        const example = learner.encode(enriched, live);
        const offset = base ? logOdds(base.probabilities[index]) : 0;
        const online = learner.predict(example, offset);
        const published = step.published?.probabilities[index] ?? NaN;
        (flights.get(enriched.flight.FlightId) as OpenFlight).lesson = { example, offset, online, published };

        const judge = Number.isNaN(published) ? null : step.published;
        const reasons = options.reasons
          ? strongest(judge?.effects(index) ?? [...learner.explain(example), ...(base?.effects(index) ?? [])])
          : NO_REASONS;
        const probability = judge ? published : online;
        scored.push({
          enriched,
          live,
          probability,
          model: judge?.name ?? 'online',
          onlineProbability: online,
          reasons,
        });
      },
      onOutcome({ FlightId, Time, ArrDel15: label }) {
        const flight = flights.get(FlightId);
        // Flights are forgotten between steps. Checking the time keeps the result apart from where steps end.
        if (!flight?.lesson || Time > flight.forgetAt) return;
        const { example, offset, online, published } = flight.lesson;
        flights.close(FlightId, flight);
        if (label === null) return;
        learner.learn(example, offset, label);
        tally.learned++;
        if (options.verdicts) tally.verdicts.push({ label, online, published });
      },
    });
    state.scored += scored.length;
    state.learned += tally.learned;
    return scored;
  });
}
