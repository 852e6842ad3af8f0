import { AdaptiveLogit } from '../models/online/adaptiveLogit.js';
import type { Enriched, Reason } from '../records/types.js';
import { LIVE_COLUMNS } from './columns.js';

export type Example = readonly number[];

export interface LearnerSnapshot {
  readonly levels: readonly (readonly (readonly [string | number | null, number])[])[];
  readonly count: number;
  readonly logit: Float64Array;
}

const FACTORS = ['Month', 'DayOfWeek', 'Carrier', 'Origin', 'Dest', 'DepHour', 'ArrHour'] as const;
const NAMES = [...FACTORS, ...LIVE_COLUMNS];

/** The online logit of `ArrDel15`. */
export class DelayLearner {
  private readonly logit: AdaptiveLogit;
  private readonly levels: Map<string | number | null, number>[];
  private count: number;

  constructor(
    private readonly features: 'basic' | 'live',
    snapshot?: LearnerSnapshot,
  ) {
    this.logit = new AdaptiveLogit({ rate: 0.05, damping: 1, memory: 1 }, snapshot?.logit);
    this.levels = NAMES.map((_, i) => new Map(snapshot?.levels[i]));
    this.count = snapshot?.count ?? 0;
  }

  encode({ flight }: Enriched, live: readonly number[] | null): Example {
    const values: (string | number | null)[] = FACTORS.map((name) => flight[name]);
    if (live && this.features === 'live') for (const x of live) values.push(Math.round(4 * Math.asinh(x)) + 0);
    const example = values.map((value, i) => {
      if (!this.levels[i].has(value)) this.levels[i].set(value, this.count++);
      return this.levels[i].get(value) as number;
    });
    this.logit.reserve(this.count);
    return example;
  }

  predict(example: Example, offset: number): number {
    return this.logit.predict(example, offset);
  }

  learn(example: Example, offset: number, label: 0 | 1): void {
    this.logit.learn(example, offset, label);
  }

  explain(example: Example): Reason[] {
    return example
      .map((feature, i) => ({ column: NAMES[i], effect: this.logit.weight(feature) }))
      .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect))
      .slice(0, 3);
  }

  snapshot(): LearnerSnapshot {
    return { levels: this.levels.map((levels) => [...levels]), count: this.count, logit: this.logit.snapshot() };
  }
}
