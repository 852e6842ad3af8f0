import { By, type Grouping, type Slot } from './slots.js';

// 2^256 is far from overflow, and scaling by it rounds nothing.
const HALF_LIVES_PER_ERA = 256;

/**
 * The weight of a value seen now. Letting it double every half-life comes to the same as halving all older weights,
 * but touches no tally until an era ends.
 */
class Weight {
  now = 1;
  readonly tallies: Tally[] = [];

  constructor(readonly halfLife: number) {}

  move(from: number, to: number): void {
    if (this.halfLife === Infinity) return;
    const eraMinutes = this.halfLife * HALF_LIVES_PER_ERA;
    const era = Math.floor(to / eraMinutes);
    const erasPassed = era - Math.floor(from / eraMinutes);
    if (erasPassed > 0) for (const tally of this.tallies) tally.scale(2 ** (-HALF_LIVES_PER_ERA * erasPassed));
    this.now = Math.exp((Math.LN2 * (to - era * eraMinutes)) / this.halfLife);
  }
}

/** The tallies of one grouping, in a row for each group, so that a flight's reads fall in few cache lines. */
class Table {
  cells = new Float64Array(0);
  width = 0;

  grow(group: number): void {
    const cells = new Float64Array((group + 1 + (group >> 3)) * this.width);
    cells.set(this.cells);
    this.cells = cells;
  }
}

/** For each group of flights, a count of values and their sum, in which a value fades with its age. */
export class Tally {
  /** Where the count stands in a row. The sum follows it. */
  private readonly offset: number;

  constructor(
    private readonly by: Grouping,
    private readonly table: Table,
    private readonly weight: Weight,
  ) {
    this.offset = table.width;
    table.width += 2;
  }

  /** A negative `count` takes a value back, which is exact only in a tally that never fades. */
  add(slot: Slot, value: number, count = 1): void {
    const { table } = this;
    const at = slot.groups[this.by] * table.width + this.offset;
    if (at >= table.cells.length) table.grow(slot.groups[this.by]);
    const weight = count * this.weight.now;
    table.cells[at] += weight;
    table.cells[at + 1] += weight * value;
  }

  count(slot: Slot, by = this.by): number {
    const { cells, width } = this.table;
    const at = slot.groups[by] * width + this.offset;
    return at < cells.length ? cells[at] / this.weight.now : 0;
  }

  /** The mean, as if `prior` had just been seen `priorCount` times: thin or stale evidence counts for little. */
  mean(slot: Slot, prior: number, priorCount: number, by = this.by): number {
    const { cells, width } = this.table;
    const at = slot.groups[by] * width + this.offset;
    if (at >= cells.length || cells[at] === 0) return prior;
    const weight = priorCount * this.weight.now;
    return (cells[at + 1] + weight * prior) / (cells[at] + weight);
  }

  scale(factor: number): void {
    const { cells, width } = this.table;
    for (let at = this.offset; at < cells.length; at += width) {
      cells[at] *= factor;
      cells[at + 1] *= factor;
    }
  }
}

/** All tallies of the live features, on one clock of minutes. Each is created before any is added to. */
export class Tallies {
  private readonly weights: Weight[] = [];
  private readonly tables = Object.values(By).map(() => new Table());

  create(by: Grouping, halfLifeMinutes: number): Tally {
    let weight = this.weights.find(({ halfLife }) => halfLife === halfLifeMinutes);
    if (!weight) this.weights.push((weight = new Weight(halfLifeMinutes)));
    const tally = new Tally(by, this.tables[by], weight);
    weight.tallies.push(tally);
    return tally;
  }

  move(from: number, to: number): void {
    for (const weight of this.weights) weight.move(from, to);
  }

  /** Empties the groups that are listed for each grouping. */
  clear(groups: readonly (readonly number[])[]): void {
    this.tables.forEach(({ cells, width }, by) => {
      for (const group of groups[by]) cells.fill(0, group * width, (group + 1) * width);
    });
  }

  snapshot(): Float64Array[] {
    return this.tables.map(({ cells }) => cells.slice());
  }

  restore(snapshot: readonly Float64Array[], now: number): void {
    this.tables.forEach((table, by) => (table.cells = new Float64Array(snapshot[by])));
    this.move(now, now);
  }
}

/** Values are capped before they are averaged, so that one stranded flight does not speak for a whole airport. */
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
