import { DAY, HOUR, type Clock } from './clock.js';
import { At, type LiveColumn } from './columns.js';
import { By, type Grouping, type Slot } from './slots.js';
import type { Tallies, Tally } from './tallies.js';

const FORTNIGHT = 14 * DAY;

interface Definition {
  readonly needs: 'departures' | 'outcomes' | 'both';
  /** What an average is drawn towards while it has little to go on. */
  readonly prior: number;
  readonly columns: readonly (readonly [
    column: LiveColumn,
    by: Grouping,
    halfLifeMinutes: number,
    priorCount: number,
    /** A second column, which reads the same tally by another of the flight's groups. */
    also?: readonly [LiveColumn, Grouping],
  ])[];
}

/** What is measured of each flight, and the columns that average it. `docs/features.md` says what each measure is. */
const MEASURES = {
  depDelay: {
    needs: 'departures',
    prior: 0,
    columns: [
      ['OriginDepDelay', By.origin, HOUR, 1],
      ['SlotDepDelay', By.slot, FORTNIGHT, 2],
    ],
  },
  gateDelay: {
    needs: 'departures',
    prior: 0,
    columns: [
      ['OriginGateDelay', By.origin, HOUR, 2],
      ['DestGateDelay', By.dest, HOUR, 2],
      ['CarrierOriginGateDelay', By.carrierOrigin, 2 * HOUR, 2],
      ['SlotGateDelay', By.slot, FORTNIGHT, 2],
    ],
  },
  held: {
    needs: 'departures',
    prior: 0.4,
    columns: [
      ['OriginHeldShare', By.origin, 30, 1],
      ['DestHeldShare', By.dest, HOUR, 1],
      ['CarrierOriginHeldShare', By.carrierOrigin, 30, 1],
      ['NetworkHeldShare', By.network, 30, 1],
      ['SlotHeldShare', By.slot, FORTNIGHT, 2],
    ],
  },
  depLate: {
    needs: 'departures',
    prior: 0.15,
    columns: [
      ['OriginDepLateShare', By.origin, 30, 1],
      ['CarrierDepLateShare', By.carrier, HOUR, 1],
      ['CarrierOriginDepLateShare', By.carrierOrigin, 2 * HOUR, 1],
      ['CarrierDestDepLateShare', By.carrierDest, 2 * HOUR, 1],
    ],
  },
  arrLate: {
    needs: 'outcomes',
    prior: 0.2,
    columns: [
      ['DestArrLateShare', By.dest, HOUR, 1],
      ['CorridorArrLateShare', By.corridor, 2 * HOUR, 2],
      ['NetworkArrLateShare', By.network, 2 * HOUR, 1],
      ['RouteArrLateShare', By.route, 6 * HOUR, 1],
      ['SlotArrLateShare', By.slot, FORTNIGHT, 3],
    ],
  },
  cancelled: {
    needs: 'outcomes',
    prior: 0,
    columns: [
      ['OriginCancelledShare', By.origin, 6 * HOUR, 1],
      ['DestCancelledShare', By.dest, 6 * HOUR, 1],
      ['CarrierCancelledShare', By.carrier, 6 * HOUR, 1],
    ],
  },
  excess: {
    needs: 'both',
    prior: 0,
    columns: [
      ['DestExcess', By.dest, 30, 1, ['OriginInboundExcess', By.origin]],
      ['CarrierDestExcess', By.carrierDest, 2 * HOUR, 1],
      ['RouteExcess', By.route, 6 * HOUR, 1],
    ],
  },
  excessSinceDeparture: { needs: 'both', prior: 0, columns: [['OriginExcess', By.origin, HOUR, 0.25]] },
  excessPercent: {
    needs: 'both',
    prior: 0,
    columns: [
      ['CorridorExcessPercent', By.corridor, 4 * HOUR, 2, ['CorridorReturnExcessPercent', By.returnCorridor]],
      ['HeadingExcessPercent', By.heading, 4 * HOUR, 1],
    ],
  },
  spread: { needs: 'both', prior: 8, columns: [['RouteSpread', By.route, FORTNIGHT, 2]] },
} as const satisfies Record<string, Definition>;

/** One thing that is measured of flights, with all its averages. */
class Measure {
  private readonly tallies: Tally[] = [];
  private readonly readings: { at: number; tally: Tally; by: Grouping; priorCount: number }[] = [];
  private readonly needs: Definition['needs'];
  private readonly prior: number;

  constructor({ needs, prior, columns }: Definition, tallies: Tallies) {
    this.needs = needs;
    this.prior = prior;
    for (const [column, by, halfLifeMinutes, priorCount, also] of columns) {
      const tally = tallies.create(by, halfLifeMinutes);
      this.tallies.push(tally);
      this.readings.push({ at: At[column], tally, by, priorCount });
      if (also) this.readings.push({ at: At[also[0]], tally, by: also[1], priorCount });
    }
  }

  add(slot: Slot, value: number, count = 1): void {
    for (let i = 0; i < this.tallies.length; i++) this.tallies[i].add(slot, value, count);
  }

  describe(slot: Slot, clock: Clock, row: number[]): void {
    if (this.needs !== 'outcomes' && !clock.hearsDepartures) return;
    if (this.needs !== 'departures' && !clock.hearsOutcomes) return;
    for (let i = 0; i < this.readings.length; i++) {
      const { at, tally, by, priorCount } = this.readings[i];
      row[at] = tally.mean(slot, this.prior, priorCount, by);
    }
  }
}

/** The columns that are fading averages over a flight's airports, carrier, route and slot. */
export class Averages {
  readonly of: Readonly<Record<keyof typeof MEASURES, Measure>>;
  private readonly measures: readonly Measure[];

  constructor(
    tallies: Tallies,
    private readonly clock: Clock,
  ) {
    const named = Object.entries(MEASURES).map(([name, definition]) => [name, new Measure(definition, tallies)]);
    this.of = Object.fromEntries(named);
    this.measures = Object.values(this.of);
  }

  describe(slot: Slot, row: number[]): void {
    for (let i = 0; i < this.measures.length; i++) this.measures[i].describe(slot, this.clock, row);
  }
}
