import type { Example } from '../features/learner.js';
import type { Enriched } from '../records/types.js';
import { DAY } from '../time/duration.js';

/** Longer than any delay that airlines report. */
const REMEMBERED_FOR = 3 * DAY;

/** What the scorer must keep of a flight to learn from it. */
export interface Lesson {
  readonly example: Example;
  /** The log-odds of the model that the learner started from. */
  readonly offset: number;
  readonly online: number;
  /** NaN if no published model scored the flight. */
  readonly published: number;
}

export interface OpenFlight {
  readonly forgetAt: number;
  /** Null until the flight is scored. */
  lesson: Lesson | null;
}

/** The ids of the flights that one step let in. */
interface Intake {
  readonly forgetAt: number;
  /** As a JSON array: one string costs the garbage collector far less than thousands. */
  readonly ids: string;
}

export interface RecentSnapshot {
  readonly open: readonly (readonly [string, OpenFlight])[];
  readonly intakes: readonly Intake[];
}

const idsOf = ({ ids }: Intake): string[] => JSON.parse(ids) as string[];

/** The flights of the last days by id: to learn from those in the air, and to know one that comes again. */
export class RecentFlights {
  /** Those whose outcome has not come. */
  private readonly open: Map<string, OpenFlight>;
  private readonly intakes: Intake[];
  /** How often each id is in the intakes. Only a late flight can repeat one that has ended, so the first late one builds it. */
  private seen: Map<string, number> | undefined;

  constructor(snapshot?: RecentSnapshot) {
    this.open = new Map(snapshot?.open);
    this.intakes = [...(snapshot?.intakes ?? [])];
  }

  get size(): number {
    return this.open.size;
  }

  /** Gives those of the flights that are not known yet, and knows them from now on. */
  admit(flights: readonly Enriched[]): Enriched[] {
    if (!this.seen && flights.some(({ late }) => late)) {
      this.seen = new Map();
      for (const id of this.intakes.flatMap(idsOf)) this.count(id, 1);
    }
    const ids: string[] = [];
    let latest = -Infinity;
    const admitted = flights.filter(({ flight: { FlightId, ScheduledDeparture }, late }) => {
      if (this.open.has(FlightId) || (late && this.seen?.has(FlightId))) return false;
      latest = Math.max(latest, ScheduledDeparture);
      this.open.set(FlightId, { forgetAt: ScheduledDeparture + REMEMBERED_FOR, lesson: null });
      this.count(FlightId, 1);
      return ids.push(FlightId);
    });
    if (ids.length > 0) this.intakes.push({ forgetAt: latest + REMEMBERED_FOR, ids: JSON.stringify(ids) });
    return admitted;
  }

  get(id: string): OpenFlight | undefined {
    return this.open.get(id);
  }

  close(id: string, flight: OpenFlight): void {
    // The map's outgrown tables may point to the flight until a full collection.
    flight.lesson = null;
    this.open.delete(id);
  }

  /** Gives the number of flights that were still waiting for their outcome. */
  forgetBefore(time: number): number {
    while (this.intakes.length > 0 && this.intakes[0].forgetAt < time) {
      const intake = this.intakes.shift() as Intake;
      if (this.seen) for (const id of idsOf(intake)) this.count(id, -1);
    }
    const before = this.open.size;
    for (const [id, { forgetAt }] of this.open) {
      if (forgetAt >= time) break;
      this.open.delete(id);
    }
    return before - this.open.size;
  }

  /** Examples mean something only to the learner that made them. */
  dropLessons(): void {
    for (const flight of this.open.values()) flight.lesson = null;
  }

  snapshot(): RecentSnapshot {
    return { open: [...this.open], intakes: this.intakes };
  }

  private count(id: string, change: 1 | -1): void {
    if (!this.seen) return;
    const count = (this.seen.get(id) ?? 0) + change;
    if (count > 0) this.seen.set(id, count);
    else this.seen.delete(id);
  }
}
