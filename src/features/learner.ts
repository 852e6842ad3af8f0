import { AdaptiveLogit, type AdaptiveLogitSnapshot } from '../models/online/adaptiveLogit.js';
import type { Enriched, Reason } from '../records/types.js';
import { HOUR } from '../time/duration.js';
import { Encoder, type EncoderSnapshot } from './encoder.js';

/** The indicators that are on for one flight. It stays valid for the learner that made it, and its snapshots. */
export type Example = readonly number[];

export interface LearnerSnapshot {
  readonly encoder: EncoderSnapshot;
  readonly logit: AdaptiveLogitSnapshot;
}

/** Basic weights must follow the state of the day themselves. Live ones are told it, and do best to settle. */
const BASIC = { rate: 0.08, damping: 5, memory: 0.9997 };
/** From this lead on, the outcomes known so far say too little of the flight's own day to be worth following. */
const LONG_LEAD = 6 * HOUR;
const BASIC_FAR_AHEAD = { rate: 0.04, damping: 5, memory: 0.999999 };
const LIVE = { rate: 0.025, damping: 5, memory: 0.999999 };
const LIVE_BINS = { rate: 0.01, slopeRate: 0.02 };
const REASONS = 3;

/** The online logit of `ArrDel15`. */
export class DelayLearner {
  private readonly encoder: Encoder;
  private readonly logit: AdaptiveLogit;

  constructor({ features, lead }: { features: 'basic' | 'live'; lead: number }, snapshot?: LearnerSnapshot) {
    this.encoder = new Encoder(features === 'live', snapshot?.encoder);
    const basic = lead < LONG_LEAD ? BASIC : BASIC_FAR_AHEAD;
    const settings = features === 'live' ? { ...LIVE, runs: { ...this.encoder.runs, ...LIVE_BINS } } : basic;
    this.logit = new AdaptiveLogit(settings, snapshot?.logit);
  }

  encode(flight: Enriched, live: readonly number[] | null): Example {
    const example = this.encoder.encode(flight, live);
    this.logit.reserve(this.encoder.indicators);
    return example;
  }

  /** The probability of arriving late. `offset` is the log-odds to start from: a batch model's, or 0. */
  predict(example: Example, offset: number): number {
    return this.logit.predict(example, offset);
  }

  learn(example: Example, offset: number, label: 0 | 1): void {
    this.logit.learn(example, offset, label);
  }

  /** The columns that move this flight's log-odds furthest from a typical flight's, strongest first. */
  explain(example: Example): Reason[] {
    const effects = new Map<string, number>();
    for (const indicator of example) {
      const term = this.encoder.termOf(indicator);
      if (!term) continue;
      const effect = this.logit.weight(indicator) - this.logit.typicalWeight(term.first, term.size);
      effects.set(term.column, (effects.get(term.column) ?? 0) + effect);
    }
    return Array.from(effects, ([column, effect]) => ({ column, effect }))
      .filter(({ effect }) => effect !== 0)
      .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect))
      .slice(0, REASONS);
  }

  snapshot(): LearnerSnapshot {
    return { encoder: this.encoder.snapshot(), logit: this.logit.snapshot() };
  }
}
