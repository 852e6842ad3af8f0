import type { Averages } from './averages.js';
import { Alarm, DAY, type Clock } from './clock.js';
import { Stage, type Leg } from './leg.js';
import type { Queues } from './queues.js';

const LATE_MINUTES = 15;
const SLOW_MINUTES = 10;

/**
 * Judges each leg at fixed moments of its schedule, whether or not it has reported by then.
 * Late flights report last, so a share taken over the reports so far would always flatter a day that is getting worse.
 */
export class Deadlines {
  private readonly dueToLeave: Alarm<Leg>;
  private readonly lateToLeave: Alarm<Leg>;
  private readonly slowToLand: Alarm<Leg>;
  private readonly lateToLand: Alarm<Leg>;
  private readonly alarms: readonly Alarm<Leg>[];

  constructor(
    private readonly clock: Clock,
    { of }: Averages,
    queues: Queues,
  ) {
    const hasNotLeft = (leg: Leg) => leg.stage === Stage.atGate || leg.stage === Stage.cancelled;
    this.dueToLeave = new Alarm((leg) => {
      if (!clock.hearsDepartures) return;
      of.held.add(leg.slot, hasNotLeft(leg) ? 1 : 0);
      if (leg.stage === Stage.atGate) queues.waiting.join(leg);
    });
    this.lateToLeave = new Alarm((leg) => {
      if (clock.hearsDepartures) of.depLate.add(leg.slot, hasNotLeft(leg) ? 1 : 0);
    });
    this.slowToLand = new Alarm((leg) => {
      if (clock.hearsOutcomes && leg.stage === Stage.enRoute) queues.slow.join(leg);
    });
    this.lateToLand = new Alarm((leg) => {
      if (!clock.hearsOutcomes) return;
      if (leg.stage <= Stage.enRoute) queues.overdue.join(leg);
      if (leg.stage !== Stage.landed) of.arrLate.add(leg.slot, 1);
      else if (leg.late >= 0) of.arrLate.add(leg.slot, leg.late);
    });
    this.alarms = [this.dueToLeave, this.lateToLeave, this.slowToLand, this.lateToLand];
  }

  get anySet(): boolean {
    return this.dueToLeave.isSet || this.lateToLeave.isSet || this.slowToLand.isSet || this.lateToLand.isSet;
  }

  scored(leg: Leg): void {
    this.set(this.dueToLeave, leg.scheduledDeparture, leg);
    this.set(this.lateToLeave, leg.scheduledDeparture + LATE_MINUTES - 1, leg);
    // Not a minute sooner, as above: a file with only the late flag reports even its punctual flights in this minute.
    this.set(this.lateToLand, leg.scheduledArrival + LATE_MINUTES, leg);
  }

  departed(leg: Leg): void {
    this.set(this.slowToLand, leg.departure + leg.usualMinutes + SLOW_MINUTES, leg);
  }

  end(minute: number): void {
    for (const alarm of this.alarms) alarm.end(minute);
  }

  /** A moment that is unknown or past is skipped, and so is one that the leg will not be kept for. */
  private set(alarm: Alarm<Leg>, minute: number, leg: Leg): void {
    if (minute >= this.clock.now && minute <= leg.scheduledDeparture + DAY) alarm.set(minute | 0, leg);
  }
}
