import { kindOf, type Rejected } from '../files/rejected.js';
import { daysOf, readDay, SpillWriter, type Spilled } from './spill.js';

const BATCH_BYTES = 1 << 20;

/** The rows that were set aside for one kind of fault. */
export interface ReasonCount {
  readonly reason: string;
  readonly rows: number;
  readonly first: Rejected;
}

/** Rows that were set aside, waiting on disk. */
export interface Rejects {
  readonly spilled: Spilled;
  readonly reasons: readonly ReasonCount[];
}

export class RejectWriter {
  private readonly writer: SpillWriter;
  private readonly reasons = new Map<string, { reason: string; rows: number; first: Rejected }>();
  private bytes = 0;

  constructor(path: string) {
    this.writer = new SpillWriter(path, 4 * BATCH_BYTES);
  }

  /** One entry may stand for many rows, such as all the daily summaries of a file. */
  add(rejected: Rejected, rows = 1): void {
    const reason = kindOf(rejected.reason);
    const count = this.reasons.get(reason);
    if (count) count.rows += rows;
    else this.reasons.set(reason, { reason, rows, first: rejected });
    const entry = Buffer.from(`${JSON.stringify(rejected)},`);
    this.writer.add(Math.floor(this.bytes / BATCH_BYTES), entry);
    this.bytes += entry.length;
  }

  finish(): Rejects {
    return { spilled: this.writer.finish(), reasons: [...this.reasons.values()] };
  }
}

export function* readRejects({ spilled }: Rejects): Generator<Rejected[]> {
  for (const batch of daysOf([spilled]))
    yield JSON.parse(`[${readDay(spilled, batch).toString().slice(0, -1)}]`) as Rejected[];
}

/** The counts of several files together, the commonest reason first. */
export function mergeReasons(all: readonly Rejects[]): ReasonCount[] {
  const merged = new Map<string, ReasonCount>();
  for (const count of all.flatMap(({ reasons }) => reasons)) {
    const before = merged.get(count.reason);
    merged.set(count.reason, before ? { ...before, rows: before.rows + count.rows } : count);
  }
  return [...merged.values()].sort((a, b) => b.rows - a.rows);
}

export function rowsIn(reasons: readonly ReasonCount[]): number {
  return reasons.reduce((sum, { rows }) => sum + rows, 0);
}
