import { At } from './columns.js';
import { HOUR, type Leg } from './leg.js';
import type { Kind, Tallies, Tally } from './tallies.js';

/** What is going on in one way of grouping flights, such as by origin. */
class Traffic {
  readonly scheduled: Tally;
  readonly depDelay: Tally;
  readonly late: Tally;
  readonly excess: Tally;
  readonly cancelled: Tally;
  readonly waiting: Tally;
  readonly overdue: Tally;

  constructor(tallies: Tallies, kind: Kind) {
    this.scheduled = tallies.fading(kind, HOUR / 2);
    this.depDelay = tallies.fading(kind, HOUR);
    this.late = tallies.fading(kind, 2 * HOUR);
    this.excess = tallies.fading(kind, 2 * HOUR);
    this.cancelled = tallies.fading(kind, 6 * HOUR);
    this.waiting = tallies.lasting(kind);
    this.overdue = tallies.lasting(kind);
  }
}

/** Recent delays, queues and cancellations at a flight's airports and for its carrier. */
export class Congestion {
  private readonly from: Traffic;
  private readonly to: Traffic;
  private readonly carrier: Traffic;
  private readonly station: Traffic;
  private readonly network: Traffic;

  constructor(tallies: Tallies) {
    this.from = new Traffic(tallies, 'airport');
    this.to = new Traffic(tallies, 'airport');
    this.carrier = new Traffic(tallies, 'carrier');
    this.station = new Traffic(tallies, 'station');
    this.network = new Traffic(tallies, 'network');
  }

  add(what: keyof Traffic, leg: Leg, value: number, count = 1): void {
    this.from[what].add(leg.origin, value, count);
    this.to[what].add(leg.dest, value, count);
    this.carrier[what].add(leg.carrier, value, count);
    this.station[what].add(leg.station, value, count);
    this.network[what].add(0, value, count);
  }

  describe({ origin, dest, carrier, station }: Leg, row: number[]): void {
    const { from, to } = this;
    const late = this.network.late.mean(0, 0.2);
    row[At.OriginDepDelay] = from.depDelay.mean(origin);
    row[At.OriginLateShare] = from.late.mean(origin, late);
    row[At.OriginExcessMinutes] = from.excess.mean(origin);
    row[At.OriginWaiting] = from.waiting.count(origin);
    row[At.OriginWaitingShare] = from.waiting.count(origin) / (1 + from.scheduled.count(origin));
    row[At.OriginOverdue] = to.overdue.count(origin);
    row[At.OriginCancelledShare] = from.cancelled.mean(origin);
    row[At.OriginScheduled] = from.scheduled.count(origin);
    row[At.OriginInboundExcessMinutes] = to.excess.mean(origin);
    row[At.DestDepDelay] = to.depDelay.mean(dest);
    row[At.DestLateShare] = to.late.mean(dest, late);
    row[At.DestExcessMinutes] = to.excess.mean(dest);
    row[At.DestWaiting] = to.waiting.count(dest);
    row[At.DestOverdue] = to.overdue.count(dest);
    row[At.DestCancelledShare] = to.cancelled.mean(dest);
    row[At.DestScheduled] = to.scheduled.count(dest);
    row[At.DestOutboundExcessMinutes] = from.excess.mean(dest);
    row[At.CarrierDepDelay] = this.carrier.depDelay.mean(carrier);
    row[At.CarrierLateShare] = this.carrier.late.mean(carrier, late);
    row[At.CarrierOriginDepDelay] = this.station.depDelay.mean(station);
    row[At.CarrierOriginWaiting] = this.station.waiting.count(station);
    row[At.NetworkLateShare] = late;
  }
}
