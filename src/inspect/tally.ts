import { formatDay } from '../files/dates.js';
import type { Rejected } from '../files/rejected.js';
import { InputError } from '../system/errors.js';
import type { InspectedFile } from './options.js';

const PROBLEMS_SHOWN = 5;

type Description = Pick<InspectedFile, 'kind' | 'layout' | 'units' | 'clock' | 'warning'>;

/** What has been learnt of one file. */
export class Tally {
  used = 0;
  rejected = 0;
  impossibleValues = 0;
  private description: Description = { kind: 'other', layout: null, units: null, clock: null, warning: null };
  private error: string | null = null;
  private firstDay = Infinity;
  private lastDay = -Infinity;
  private readonly airports = new Map<string, number>();
  private readonly problems: Pick<Rejected, 'line' | 'reason'>[] = [];

  constructor(private readonly file: string) {}

  describe(description: Partial<Description>): void {
    this.description = { ...this.description, ...description };
  }

  see(airport: string, day: number): void {
    this.airports.set(airport, (this.airports.get(airport) ?? 0) + 1);
    this.firstDay = Math.min(this.firstDay, day);
    this.lastDay = Math.max(this.lastDay, day);
  }

  problem({ line, reason }: Rejected): void {
    if (this.problems.length < PROBLEMS_SHOWN) this.problems.push({ line, reason });
  }

  /** Does some work on the file, and keeps its refusal, so that the other files are inspected all the same. */
  async attempt(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.error = error.message;
    }
  }

  result(): InspectedFile {
    const { file, used, rejected, impossibleValues, problems, error } = this;
    const [from, to] = [this.firstDay, this.lastDay].map((day) => (Number.isFinite(day) ? formatDay(day) : null));
    const airports = [...this.airports].sort((a, b) => b[1] - a[1]).map(([code]) => code);
    const rows = { read: used + rejected, used, rejected };
    return { file, ...this.description, rows, from, to, airports, impossibleValues, problems, error };
  }
}
