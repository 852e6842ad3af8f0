import type { Example } from '../features/learner.js';
import type { Flight } from '../records/types.js';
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

export interface RecentFlight {
  readonly forgetAt: number;
  /** Null before the flight is scored, and after its outcome. */
  lesson: Lesson | null;
}

export interface RecentSnapshot {
  readonly ids: readonly string[];
  readonly forgetAt: Float64Array;
  readonly lessons: readonly (Lesson | null)[];
}

/** The flights of the last days by id: to learn from those in the air, and to know one that comes again. */
export class RecentFlights {
  private readonly flights = new Map<string, RecentFlight>();

  constructor(snapshot?: RecentSnapshot) {
    snapshot?.ids.forEach((id, i) =>
      this.flights.set(id, { forgetAt: snapshot.forgetAt[i], lesson: snapshot.lessons[i] }),
    );
  }

  get size(): number {
    return this.flights.size;
  }

  /** False if the flight is known already. */
  admit({ FlightId, ScheduledDeparture }: Flight): boolean {
    if (this.flights.has(FlightId)) return false;
    this.flights.set(FlightId, { forgetAt: ScheduledDeparture + REMEMBERED_FOR, lesson: null });
    return true;
  }

  get(id: string): RecentFlight | undefined {
    return this.flights.get(id);
  }

  /** Gives the number of flights that were still waiting for their outcome. */
  forgetBefore(time: number): number {
    let unfinished = 0;
    for (const [id, { forgetAt, lesson }] of this.flights) {
      if (forgetAt >= time) break;
      if (lesson) unfinished++;
      this.flights.delete(id);
    }
    return unfinished;
  }

  /** Examples mean something only to the learner that made them. */
  dropLessons(): void {
    for (const flight of this.flights.values()) flight.lesson = null;
  }

  snapshot(): RecentSnapshot {
    const flights = [...this.flights.values()];
    return {
      ids: [...this.flights.keys()],
      forgetAt: new Float64Array(flights.map(({ forgetAt }) => forgetAt)),
      lessons: flights.map(({ lesson }) => lesson),
    };
  }
}
