import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR, MINUTE } from '../time/duration.js';

/** About this much wall time lies between two commits. */
const BEAT = 100;

/** Holds a replay to a speed. What lies before the first flight or after the last landing is not waited for. */
export class Pace {
  /** The event time that one step covers. */
  readonly tick: number;
  private start: { readonly wall: number; readonly event: number } | undefined;

  constructor(
    private readonly speed: number,
    private readonly first: number,
    private readonly last: number,
  ) {
    this.tick = Math.min(HOUR, Math.max(1, Math.floor((speed * BEAT) / MINUTE)) * MINUTE);
  }

  /** The wall time until a step that ends at `until` is due. Flights keep to whole minutes, so it is due in its last. */
  waitFor(until: number): number {
    const event = Math.min(until - MINUTE, this.last);
    if (until <= this.first) return 0;
    this.start ??= { wall: performance.now(), event };
    return this.start.wall + (event - this.start.event) / this.speed - performance.now();
  }

  async reach(until: number, signal?: AbortSignal): Promise<void> {
    for (let wait = this.waitFor(until); wait > 0; wait = this.waitFor(until)) {
      await sleep(Math.min(wait, HOUR), undefined, { signal });
    }
  }
}
