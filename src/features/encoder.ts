import type { Runs } from '../models/online/slopes.js';
import { BASIC_READINGS, WEATHER_COLUMNS, type AirportWeather, type Enriched } from '../records/types.js';
import { BINS, LIVE_SCALES, WEATHER_BINNINGS, binOf } from './bins.js';
import { At, LIVE_COLUMNS } from './columns.js';

/** The indicators that stand for one column. An example has at most one of them on. */
export interface Term {
  readonly column: string;
  readonly first: number;
  readonly size: number;
}

export interface EncoderSnapshot {
  readonly carriers: readonly string[];
  readonly airports: readonly string[];
}

// Later carriers and airports share level 0, which bounds the model whatever the input.
const MOST_CARRIERS = 255;
const MOST_AIRPORTS = 2047;
const HOURS = 25;
/** Carriers beyond these share their weights at each airport. */
const CARRIERS_AN_AIRPORT = 32;
/** As origin, and again as destination, an airport has a weight, one for each hour, and one for each carrier. */
const END_SIZE = 1 + HOURS + CARRIERS_AN_AIRPORT;
const STAGES = 10;

/** Numbers the levels of a factor from 1, in the order in which they are met. */
class Levels {
  private readonly codes: Map<string, number>;

  constructor(
    private readonly most: number,
    names: readonly string[] = [],
  ) {
    this.codes = new Map(names.map((name, i) => [name, i + 1]));
  }

  get count(): number {
    return this.codes.size + 1;
  }

  of(name: string): number {
    const code = this.codes.get(name);
    if (code !== undefined) return code;
    if (this.codes.size === this.most) return 0;
    this.codes.set(name, this.count);
    return this.codes.size;
  }

  names(): string[] {
    return [...this.codes.keys()];
  }
}

const hourOf = (hour: number | null) => (hour !== null && hour >= 0 && hour < 24 ? hour | 0 : 24);

/** Turns a flight into the numbers of the indicators that are on. Its bins are fixed, so it needs no statistics. */
export class Encoder {
  private readonly terms: Term[] = [];
  private size = 1;
  private readonly weekday = this.term('DayOfWeek', 8);
  private readonly depHour = this.term('DepHour', HOURS);
  private readonly arrHour = this.term('ArrHour', HOURS);
  private readonly carrier = this.term('Carrier', MOST_CARRIERS + 1);
  private readonly readings: number;
  private readonly originWeather: number;
  private readonly destWeather: number;
  private readonly live: number;
  private readonly slackByStage: number;
  private readonly carriers: Levels;
  private readonly airports: Levels;

  constructor(
    private readonly isLive: boolean,
    snapshot?: EncoderSnapshot,
  ) {
    const readings = isLive ? WEATHER_COLUMNS : BASIC_READINGS;
    this.readings = readings.length;
    this.originWeather = this.binned(readings.map((name) => `${name}Origin`));
    this.destWeather = this.binned(readings.map((name) => `${name}Dest`));
    this.live = this.binned(isLive ? LIVE_COLUMNS : []);
    this.slackByStage = this.term('TurnSlack', isLive ? STAGES * BINS : 0);
    this.carriers = new Levels(MOST_CARRIERS, snapshot?.carriers);
    this.airports = new Levels(MOST_AIRPORTS, snapshot?.airports);
  }

  /** The bins of the weather and the live columns. */
  get runs(): Runs {
    return { first: this.originWeather, count: (this.slackByStage - this.originWeather) / BINS, bins: BINS };
  }

  /** Every indicator so far is numbered below this. */
  get indicators(): number {
    return this.size + 2 * END_SIZE * this.airports.count;
  }

  encode({ flight, origin, dest }: Enriched, live: readonly number[] | null): number[] {
    const carrier = flight.Carrier === null ? 0 : this.carriers.of(flight.Carrier);
    const from = this.size + 2 * END_SIZE * this.airports.of(flight.Origin);
    const to = this.size + 2 * END_SIZE * this.airports.of(flight.Dest) + END_SIZE;
    const depHour = hourOf(flight.DepHour);
    const arrHour = hourOf(flight.ArrHour);
    const atAirport = 1 + HOURS + (carrier % CARRIERS_AN_AIRPORT);
    if (!this.isLive) live = null;

    // Sized once: growing an array by `push` would copy it several times for every flight.
    const weather = (origin ? this.readings : 0) + (dest ? this.readings : 0);
    const on = new Array<number>(11 + weather + (live ? LIVE_SCALES.length + 1 : 0));
    let n = 0;
    on[n++] = 0;
    on[n++] = this.weekday + (flight.DayOfWeek & 7);
    on[n++] = this.depHour + depHour;
    on[n++] = this.arrHour + arrHour;
    on[n++] = this.carrier + carrier;
    on[n++] = from;
    on[n++] = from + 1 + depHour;
    on[n++] = from + atAirport;
    on[n++] = to;
    on[n++] = to + 1 + arrHour;
    on[n++] = to + atAirport;
    if (origin) n = this.encodeWeather(origin, this.originWeather, on, n);
    if (dest) n = this.encodeWeather(dest, this.destWeather, on, n);
    if (!live) return on;
    for (let i = 0; i < LIVE_SCALES.length; i++) on[n++] = this.live + i * BINS + binOf(live[i], 0, LIVE_SCALES[i]);
    // Slack is a fact once the inbound leg has landed, and only a guess before.
    const stage = (2 * live[At.PreviousLegStage] + live[At.PreviousLegInbound]) | 0;
    on[n] = this.slackByStage + stage * BINS + binOf(live[At.TurnSlack], 0, LIVE_SCALES[At.TurnSlack]);
    return on;
  }

  /** The term that an indicator belongs to. An airport's are in no run of their own, so their `size` is 0. */
  termOf(indicator: number): Term | undefined {
    if (indicator < this.size) return this.terms.findLast(({ first }) => first <= indicator);
    return { column: (indicator - this.size) % (2 * END_SIZE) < END_SIZE ? 'Origin' : 'Dest', first: 0, size: 0 };
  }

  snapshot(): EncoderSnapshot {
    return { carriers: this.carriers.names(), airports: this.airports.names() };
  }

  private encodeWeather({ values }: AirportWeather, first: number, on: number[], n: number): number {
    for (let i = 0; i < this.readings; i++) {
      const { centre, scale } = WEATHER_BINNINGS[i];
      on[n++] = first + i * BINS + binOf(values[i], centre, scale);
    }
    return n;
  }

  private term(column: string, size: number): number {
    const first = this.size;
    this.terms.push({ column, first, size });
    this.size += size;
    return first;
  }

  private binned(columns: readonly string[]): number {
    const first = this.size;
    for (const column of columns) this.term(column, BINS);
    return first;
  }
}
