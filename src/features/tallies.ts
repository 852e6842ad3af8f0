import type { Grouping, Slot } from './slots.js';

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

/** For each group of flights, a count of values and their sum, in which a value fades with its age. */
export class Tally {
  /** Count, then sum, for each group. */
  cells = new Float64Array(2);

  constructor(
    readonly by: Grouping,
    private readonly weight: Weight,
  ) {}

  /** A negative `count` takes a value back, which is exact only in a tally that never fades. */
  add(slot: Slot, value: number, count = 1): void {
    const at = 2 * slot.groups[this.by];
    if (at >= this.cells.length) this.grow(at);
    const weight = count * this.weight.now;
    this.cells[at] += weight;
    this.cells[at + 1] += weight * value;
  }

  count(slot: Slot, by = this.by): number {
    const at = 2 * slot.groups[by];
    return at < this.cells.length ? this.cells[at] / this.weight.now : 0;
  }

  /** The mean, as if `prior` had just been seen `priorCount` times: thin or stale evidence counts for little. */
  mean(slot: Slot, prior: number, priorCount: number, by = this.by): number {
    const at = 2 * slot.groups[by];
    if (at >= this.cells.length || this.cells[at] === 0) return prior;
    const weight = priorCount * this.weight.now;
    return (this.cells[at + 1] + weight * prior) / (this.cells[at] + weight);
  }

  scale(factor: number): void {
    for (let i = 0; i < this.cells.length; i++) this.cells[i] *= factor;
  }

  private grow(at: number): void {
    const cells = new Float64Array(at + 2 + 2 * (at >> 4));
    cells.set(this.cells);
    this.cells = cells;
  }
}

/** All tallies of the live features, on one clock of minutes. */
export class Tallies {
  private readonly weights: Weight[] = [];
  private readonly all: Tally[] = [];

  create(by: Grouping, halfLifeMinutes: number): Tally {
    let weight = this.weights.find(({ halfLife }) => halfLife === halfLifeMinutes);
    if (!weight) this.weights.push((weight = new Weight(halfLifeMinutes)));
    const tally = new Tally(by, weight);
    weight.tallies.push(tally);
    this.all.push(tally);
    return tally;
  }

  move(from: number, to: number): void {
    for (const weight of this.weights) weight.move(from, to);
  }

  /** Empties the groups that are listed for each grouping. */
  clear(groups: readonly (readonly number[])[]): void {
    for (const { by, cells } of this.all) for (const group of groups[by]) cells.fill(0, 2 * group, 2 * group + 2);
  }

  snapshot(): Float64Array[] {
    return this.all.map((tally) => tally.cells.slice());
  }

  restore(snapshot: readonly Float64Array[], now: number): void {
    this.all.forEach((tally, i) => (tally.cells = new Float64Array(snapshot[i])));
    this.move(now, now);
  }
}

/** Values are capped before they are averaged, so that one stranded flight does not speak for a whole airport. */
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
